import { stripVTControlCharacters } from 'node:util';
import { Project } from './Project';

interface Scenario {
  files?: Record<string, string | Buffer>;
  /** A test file, in which `fs`, `here(name)`, `sleep(ms)` and the package's exports as `remaster` are at hand. */
  code: string;
  /** For what plain files cannot express. It gets a function that gives paths in the scenario's folder. */
  prepare?: (here: (name: string) => string) => void;
}

const PREAMBLE =
  "const fs = jest.requireActual('node:fs'), remaster = require('jest-remaster');" +
  "const here = (name) => require('node:path').join(__dirname, name);" +
  'const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));';

/**
 * Declares a test for each scenario, and gives all of them a single Jest run. Each has a folder and a test file of
 * its own. One that has no `verify` makes its own assertions, and must pass and leave its files as they were.
 */
export function inOneRun({ major = 30, args = [], env = {}, config = {} }, declare) {
  const scenarios: Scenario[] = [];
  let project: Project;
  let run: ReturnType<Project['jest']>;
  let before: Record<string, string>[];

  beforeAll(() => {
    const reporters = ['default', ['jest-remaster/reporter', { report: 'report.json' }]];
    project = new Project({}, { major, config: { reporters, ...config } });
    for (const [index, { files = {}, code, prepare }] of scenarios.entries()) {
      const own = Object.entries({ ...files, 'own.test.js': `${PREAMBLE}\n${code}` });
      project.write(Object.fromEntries(own.map(([name, content]) => [`s${index}/${name}`, content])));
      prepare?.((name) => project.path(`s${index}/${name}`));
    }
    before = scenarios.map((_, index) => project.files(`s${index}`, 'latin1'));
    run = project.jest(args, env);
  });

  declare((name: string, scenario: Scenario, verify?) => {
    const index = scenarios.push(scenario) - 1;
    const folder = `s${index}`;
    test(name, () => {
      const local = (text: string) => stripVTControlCharacters(text).replaceAll(`${folder}/`, '');
      const suite = run.suites.find(({ name }) => name === project.path(`${folder}/own.test.js`));
      if (!suite) throw new Error(`Jest did not run it:\n${run.stderr}`);
      const errors = suite.assertionResults.map(({ failureMessages }) => local(failureMessages.join('\n')));
      const result = {
        files: project.files(folder),
        isUntouched: JSON.stringify(project.files(folder, 'latin1')) === JSON.stringify(before[index]),
        statuses: suite.assertionResults.map(({ status }) => status),
        errors,
        error: errors.join('\n') || local(suite.message),
        suiteError: local(suite.message),
        notices: (JSON.parse(project.read('report.json')).notices ?? []).filter(({ testFile }) =>
          testFile.startsWith(`${folder}/`),
        ),
        /** The report's lines for this folder, as `path status reason`. */
        entries: JSON.parse(project.read('report.json'))
          .files.filter(({ path }) => path.startsWith(`${folder}/`))
          .map(({ path, status, reason }) => [local(path), status, reason].filter(Boolean).join(' ')),
        here: (name: string) => project.path(`${folder}/${name}`),
      };
      if (verify) return verify(result);
      expect(result.error.trim()).toBe('');
      expect([...new Set(result.statuses)]).toEqual(['passed']);
      expect(result.isUntouched).toBe(true);
    });
  });
}
