import { annotations, stepSummary } from '../../src/review/github';
import { visibleLines } from '../../src/text/strings';
import { Project } from '../support/Project';
import { entriesOf, printedSummary, range, root, summaryOf } from './support';

test('a first run of 200 cases prints at most 1,500 lines', () => {
  const code = `for (let id = 0; id < 200; id++) test('case ' + id, () => goldenMaster.check('a\\nb\\n' + id, id + '.txt'));`;
  const run = new Project({ 'a.test.js': code }).jest(['--verbose']);
  expect(run.stderr.split('\n').length).toBeLessThan(1500);
  expect(run.failed).toHaveLength(200);
  expect(run.errors['case 2']).toContain('+b');
  expect(run.errors['case 3']).toBe('Error: Remastered 1 golden file: created 3.txt (--expand shows the diff)');
});

test('past the first few, only a test with an edit that no failure has shown gets a diff, unless with --expand', () => {
  const filler = range(300)
    .map((id) => `\nvar f${id}`)
    .join('');
  const cases = [
    ...range(4).map((id) => [`var a${id}`, `const a${id}`]),
    ['var b = 1', 'const b = 2'],
    ['var c = 1', 'const c = 2'],
    // Its diff is cut before the last edit.
    [`${filler}\nyes`, `${filler.replaceAll('var', 'const')}\nno`],
    ['yes', 'no'],
  ];
  const files = Object.fromEntries(cases.map(([before], id) => [`${id}.txt`, before]));
  const code = `${JSON.stringify(cases)}.forEach(([, text], id) => test(String(id), () => goldenMaster.check(text, id + '.txt')));`;
  const project = new Project({ 'a.test.js': code });
  const withDiff = (args) => {
    return Object.entries(project.write(files).jest(args).errors).flatMap(([id, error]) =>
      error.includes('@@') ? Number(id) : [],
    );
  };
  expect(withDiff([])).toEqual([0, 1, 2, 4, 6, 7]);
  expect(withDiff(['--expand'])).toEqual(range(8));
});

test('the error of a large mismatch holds only the part around the first difference', () => {
  const code = `test('t', () => {
    const text = (word) => 'line\\n'.repeat(1e6) + word + '\\nline'.repeat(1e6);
    require('fs').writeFileSync('a.txt', text('old'));
    let error;
    try { goldenMaster.check(text('new'), 'a.txt'); } catch (thrown) { error = thrown; }
    const { expected, actual } = error.matcherResult;
    expect([expected.includes('old'), actual.includes('new'), actual.length < 1e5]).toEqual([true, true, true]);
    expect(error.message).toContain('@@ -999998,7 +999998,7 @@');
  });`;
  expect(new Project({ 'a.test.js': code }).jest(['--ci']).errors).toEqual({ t: '' });
});

(process.platform === 'win32' ? test.skip : test)('under GitHub Actions, no name or output becomes a command', () => {
  const name = '::stop::\x1b[2J##[group].txt';
  const project = new Project({
    [name]: '::keep\n##[warning]kept\nold\n',
    'data.json': JSON.stringify([
      name,
      '::keep\n##[warning]kept\n##[error]new\n::error::new\x07\n##vso[task.complete]',
    ]),
    'a.test.js': "const [name, text] = require('./data.json');\ntest('t', () => goldenMaster.check(text, name));",
  });
  const env = { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: project.path('step.md') };
  const printed = [
    project.jest(['--ci', '--noStackTrace'], env).stderr,
    project.cli(['review']).stdout,
    project.cli(['accept']).stdout,
  ];
  for (const text of [...printed, project.read('step.md')]) {
    expect(text).toContain('::stop::␛[2J##\\u{5b}group].txt');
    expect(text).not.toMatch(/##\w*\[|[^\P{Cc}\n]|^\s*::(?!error file=)/mu);
  }
  expect(printed[0]).toContain('+##\\u{5b}error]new');
  expect(visibleLines('a\n  ::error::b')).toBe('a\n  \\u{3a}:error::b');
});

test('notices name their test and the next step, in the summary, the annotations and the step summary', () => {
  const notice = (kind, id) => {
    const place = { testFile: `${root}/a.test.js`, test: `case ${id}`, path: `${root}/${id}.txt` };
    return { kind, message: `Something is off in number ${id}.`, nextStep: 'Do this.', ...place };
  };
  const notices = [...range(30).map((id) => notice('hidden content', id)), notice('unused mock', 30)];
  const printed = printedSummary(entriesOf([[null, 'new']]), notices);
  expect(printed).toContain(
    ' › 31 notices\n     hidden content  a.test.js › case 0  0.txt\n       – Something is off in number 0.\n       – Do this.\n',
  );
  expect(printed).toMatch(/unused mock {2}a.test.js › case 30.*\n.*\n.*\n {5}… and 21 more\nGolden files/);

  const summary = summaryOf([], notices);
  expect(stepSummary(summary, 1e6)).toContain('case 30');
  expect(annotations(summary, root).slice(8)).toEqual([
    expect.stringMatching(/^::warning file=a.test.js,title=Golden master notice::unused mock.*case 30.*Do this\.$/),
    '::warning title=Golden files::22 more notices: see the job summary.',
  ]);
});
