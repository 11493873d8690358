import { MAJORS } from '../support/Project';
import { BABEL_CONFIG, expectAllToPass, projectOf, RUNTIMES } from './suites';

const ANYWHERE = ['doMock', 'ownFactory', 'laterAutomock', 'kinds'];
const versioned = (version: number) => ({ 'src/versioned.js': `export const version = ${version};` });

describe.each(MAJORS)('on Jest %i', (major) => {
  test('modules are swapped by jest.doMock, with hooks on the runtime and without', () => {
    expectAllToPass(projectOf('swapping', major, { ...BABEL_CONFIG, ...RUNTIMES }), {
      hooked: { suites: [...ANYWHERE, 'hookedOnly'], transform: {} },
      unhooked: { suites: [...ANYWHERE, 'beyondReach'], transform: {}, runtime: '<rootDir>/unmet.cjs' },
      ours: { suites: ['bystander'] },
      node: { suites: ['bystander'], testEnvironment: 'node' },
    });
  });

  test("Jest's own calls reach no mock, so its cache tells an edited file from the old one", () => {
    const project = projectOf('swapping', major, BABEL_CONFIG);
    for (const version of [1, 2]) {
      expectAllToPass(project.write(versioned(version)), { all: { suites: ['sharedWithJest'] } }, { VERSION: version });
    }
  });
});
