// What PatchRegistry costs next to the last release.
const { compare } = require('../compare');
const { releasedWorkspace } = require('../released');
const { Suite } = require('../Suite');

const COUNT = 10_000;

// An export, a built-in, a global and a class, since each is patched in another way.
const FILES = {
  'api.js': 'exports.getUser = () => null; exports.Client = class {};',
  'app.js': `const api = require('./api'), os = require('node:os');
    exports.run = () => [api.getUser(), os.hostname(), atob(''), new api.Client().query()].join();`,
  'case/name.json': '"x"',
  'a.test.js': `const app = require('./app');
    const patcher = new PatchRegistry()
      .addFilePatch('name.json', { target: './api#getUser' })
      .addFilePatch('name.json', { target: './api#Client', attr: 'returnValue.query.returnValue' })
      .addPatch('node:os#hostname', { returnValue: 'x' })
      .addPatch('globalThis#atob', { returnValue: 'x' });
    for (let id = 0; id < ${COUNT}; id++) {
      test(String(id), () => patcher.mock('case', () => expect(app.run()).toBe('x,x,x,x')));
    }`,
};

exports.patchedCases = (workspace, rounds) => {
  const timeIn = (where) => {
    const suite = new Suite(where, 'remaster', FILES);
    return () => suite.run({ prints: `${COUNT} passed` }).ms;
  };
  const { ours } = compare({ released: timeIn(releasedWorkspace(workspace)), ours: timeIn(workspace) }, rounds);
  return [{ work: '10,000 patched cases / the release', ...ours, target: 1.2 }];
};
