import { inOneRun } from '../support/inOneRun';
import { MAJORS } from '../support/Project';

const OLD = { 'a.txt': 'old\n' };

describe.each(MAJORS)('Jest %d', (major) => {
  describe.each([
    ['remaster', []],
    ['update', ['-u']],
  ])('in %s mode', (mode, args) => {
    // The status of a test that changes a file.
    const changed = mode === 'remaster' ? 'failed' : 'passed';

    inOneRun({ major, args }, (scenario) => {
      const writesNothing = (name, code, statuses, message = '') =>
        scenario(`nothing is written ${name}`, { files: OLD, code }, (result) => {
          expect(result.files).toEqual(OLD);
          expect(result.statuses).toEqual(statuses);
          expect(result.error).toContain(message);
          expect(result.error).not.toContain('Remastered');
        });
      const CHECK = "goldenMaster.check('new', 'a.txt')";

      writesNothing('by a test that fails later', `test('t', () => { ${CHECK}; expect(1).toBe(2); });`, ['failed']);
      writesNothing('if afterEach fails', `afterEach(() => { throw 0; }); test('t', () => ${CHECK});`, ['failed']);
      writesNothing('with too few assertions', `test('t', () => { expect.assertions(2); ${CHECK}; });`, ['failed']);
      writesNothing(
        'on a timeout',
        `test('t', async () => { ${CHECK}; await sleep(60); }, 10);`,
        ['failed'],
        'timeout',
      );
      writesNothing(
        'by a check that comes after the timeout, while another test runs',
        `test('t', async () => { await sleep(40); ${CHECK}; }, 10); test('next', () => sleep(100));`,
        ['failed', 'passed'],
      );
      writesNothing('by test.failing, where checks are strict', `test.failing('t', () => ${CHECK});`, ['passed']);
      writesNothing(
        'by an async check with no await',
        `test('t', () => { goldenMaster.check(sleep(20).then(() => 'new'), 'a.txt'); }); test('next', () => sleep(60));`,
        ['failed', 'passed'],
        'was not awaited',
      );
      writesNothing(
        'by a quick async check with no await',
        `test('t', () => { goldenMaster.check(Promise.resolve('new'), 'a.txt'); });`,
        ['failed'],
        'was not awaited',
      );
      writesNothing(
        'by a callback that outlives its test',
        `test('t', () => { setTimeout(() => ${CHECK}, 20); }); test('next', () => sleep(80));`,
        ['failed', 'passed'],
        'was not awaited',
      );
      writesNothing('from beforeAll', `beforeAll(() => ${CHECK}); test('t', () => {});`, ['failed'], 'outside a test');
      writesNothing('from afterAll', `afterAll(() => ${CHECK}); test('t', () => {});`, ['passed'], 'outside a test');
      writesNothing('from the top of the file', `${CHECK}; test('t', () => {});`, [], 'outside a test');
      writesNothing(
        'by a test whose compareOnly check fails',
        `test('t', () => { ${CHECK}; goldenMaster.check('x', 'b.txt', { compareOnly: true }); });`,
        ['failed'],
      );

      const inLoop = (tried, caught) =>
        `test('t', () => { for (const parts of [['new']]) { try { ${tried}; } catch (error) { ${caught}; } } });`;
      const LOOKS_POLLED = "goldenMaster.check(parts.map((part) => { return part; }).join(), 'a.txt')";
      for (const [name, caught] of [
        ['stores the error of a check that only seemed polled', "goldenMaster.check(error.message, 'a.err')"],
        ['stores that error in the same file', "goldenMaster.check(error.message, 'a.txt')"],
        ['drops that error', ''],
      ]) {
        writesNothing(`by a test that ${name}`, inLoop(LOOKS_POLLED, caught), ['failed'], 'did not poll again');
      }
      scenario('a poll may end in a last check of its own, or in no output at all', {
        files: OLD,
        code: `test('t', () => {
          for (const text of ['loading']) { try { goldenMaster.check(text, 'a.txt'); return; } catch {} }
          goldenMaster.check('old', 'a.txt');
        });
        test('u', () => { for (const rest of [['a', 'b'], []]) { try { goldenMaster.checkAll(rest, 'queue'); break; } catch {} } });`,
      });

      scenario(
        'changes are held until the test has ended',
        {
          files: OLD,
          code: `test('t', () => { ${CHECK}; expect(fs.readFileSync(here('a.txt'), 'utf8')).toBe('old\\n'); });`,
        },
        ({ files, statuses }) => expect([files, statuses]).toEqual([{ 'a.txt': 'new\n' }, [changed]]),
      );

      scenario(
        'checks in beforeEach, afterEach, a done callback and a generator belong to the test',
        {
          code: `let n = 0;
          beforeEach(() => goldenMaster.check('before', ++n + '.before'));
          afterEach(() => goldenMaster.check('after', n + '.after'));
          test('done', (done) => void setTimeout(() => { goldenMaster.check('done', 'done'); done(); }));
          test('generator', function* () { yield sleep(1); goldenMaster.check('generator', 'generator'); });`,
        },
        ({ files, statuses }) => {
          expect(Object.keys(files)).toEqual(['1.after', '1.before', '2.after', '2.before', 'done', 'generator']);
          expect(statuses).toEqual([changed, changed]);
        },
      );

      scenario(
        'concurrent tests keep their own checks',
        {
          files: { 'same.txt': 'same\n' },
          code: `test.concurrent('broken', async () => { await sleep(20); goldenMaster.check('x', 'broken.txt'); await sleep(40); throw 0; });
          test.concurrent('changed', async () => { await sleep(40); goldenMaster.check('x', 'changed.txt'); });
          test.concurrent('same', async () => { await sleep(5); goldenMaster.check('same', 'same.txt'); await sleep(70); });`,
        },
        ({ files, statuses }) => {
          expect(files).toEqual({ 'changed.txt': 'x\n', 'same.txt': 'same\n' });
          expect(statuses).toEqual(['failed', changed, 'passed']);
        },
      );

      const RETRY = 'jest.retryTimes(2); let attempt = 0;';
      scenario(
        'a flaky first attempt is not stored',
        {
          files: OLD,
          code: `${RETRY} test('t', () => { goldenMaster.check(++attempt === 1 ? 'flake' : 'old', 'a.txt'); expect(attempt).toBe(2); });`,
        },
        ({ files, statuses, entries }) => expect([files, statuses, entries]).toEqual([OLD, ['passed'], []]),
      );
      scenario(
        'a real change is not retried into a pass',
        {
          files: OLD,
          code: `${RETRY} test('t', () => ${CHECK}); test.concurrent('c', async () => goldenMaster.check('c', 'c.txt'));`,
        },
        ({ files, statuses }) =>
          expect([files, statuses]).toEqual([{ 'a.txt': 'new\n', 'c.txt': 'c\n' }, [changed, changed]]),
      );
      scenario(
        'a retry names its files as the first attempt did',
        { code: `${RETRY} test('t', () => { expect('x').toMatchGolden(); expect(++attempt).toBeGreaterThan(1); });` },
        ({ files }) => expect(files).toEqual({ '__golden__/own.test.js/t.txt': 'x\n' }),
      );
      scenario(
        'a check from a timed-out attempt does not count for the retry',
        {
          files: OLD,
          code: `${RETRY} let release; test('t', async () => {
            const isFirst = ++attempt === 1;
            if (isFirst) await new Promise((resolve) => (release = resolve));
            else await Promise.all([release(), sleep(1)]);
            goldenMaster.check(isFirst ? 'late' : 'old', 'a.txt');
          }, 200);`,
        },
        ({ files, statuses }) => expect([files, statuses]).toEqual([OLD, ['passed']]),
      );

      scenario(
        'two tests that want different content are a conflict',
        {
          files: OLD,
          code: `test('first', () => ${CHECK}); test('second', () => goldenMaster.check('other', 'a.txt'));`,
        },
        ({ files, errors, entries }) => {
          expect([files, entries]).toEqual([OLD, ['a.txt failed conflict']]);
          for (const error of errors) expect(error).toMatch(/conflict[^]*"(first|second)"\n.*"(first|second)"/);
        },
      );
      scenario(
        'so is a change to a file that another test needs as it is',
        {
          files: OLD,
          code: `test('first', () => ${CHECK}); test('second', () => goldenMaster.check('old', 'a.txt'));`,
        },
        ({ files, errors }) => expect([files, errors[0]]).toEqual([OLD, expect.stringMatching(/"first"\n.*"second"/)]),
      );
      scenario(
        'the same content twice is fine',
        { files: OLD, code: `test('first', () => ${CHECK}); test('second', () => ${CHECK});` },
        ({ files, error, entries }) => {
          expect([files, entries]).toEqual([{ 'a.txt': 'new\n' }, ['a.txt updated']]);
          expect(error).not.toContain('conflict');
        },
      );
    });
  });

  describe('in strict mode', () => {
    inOneRun({ major, args: ['--ci'] }, (scenario) => {
      scenario(
        'an error that the test catches is neither a failed file nor a conflict',
        {
          files: OLD,
          code: `test('t', () => {
            for (const output of ['loading', 'nearly']) expect(() => goldenMaster.check(output, 'a.txt')).toThrow('mismatch');
            goldenMaster.check('old', 'a.txt');
          });`,
        },
        ({ statuses, entries }) => expect([statuses, entries]).toEqual([['passed'], []]),
      );
      scenario(
        'soft checks all run, and fail their test at its end with an entry for each',
        {
          files: OLD,
          code: `/* line 2 */ const soft = goldenMaster.withDefaults({ soft: true });
          beforeEach(() => soft.check('hook', 'hook.txt'));
          test('t', async () => {
            soft.check('new', 'a.txt');
            await soft.check(Promise.resolve('b'), 'b.txt');
            expect('c').toMatchGolden('c.txt', { soft: true });
            soft.check('d', 'd.txt', { soft: false });
            soft.check('e', 'e.txt');
          });`,
        },
        ({ files, entries, error }) => {
          expect([files, entries.sort()]).toEqual([
            OLD,
            ['a.txt failed mismatch', ...['b', 'c', 'd', 'hook'].map((name) => `${name}.txt failed missing`)],
          ]);
          const lines = error.split('Golden master mismatch').map((own) => /own\.test\.js:(\d+)/.exec(own)?.[1]);
          expect(lines.slice(1).sort()).toEqual(['3', '5', '6', '7', '8']);
        },
      );
      scenario('a soft check still throws where it is polled, and in test.failing', {
        files: OLD,
        code: `const soft = goldenMaster.withDefaults({ soft: true });
        test('t', () => { for (const text of ['loading', 'old']) { try { soft.check(text, 'a.txt'); break; } catch {} } });
        test('u', async () => {
          for (const text of ['loading', 'old']) { try { await soft.check(Promise.resolve(text), 'a.txt'); break; } catch {} }
        });
        test.failing('v', () => soft.check('new', 'a.txt'));`,
      });
      scenario(
        'soft errors belong to one attempt of one test',
        {
          files: OLD,
          code: `jest.retryTimes(1); let attempt = 0; const soft = goldenMaster.withDefaults({ soft: true });
          test('t', () => soft.check(++attempt === 1 ? 'flake' : 'old', 'a.txt'));
          test.concurrent('slow', async () => { soft.check('c', 'c.txt'); await sleep(20); });
          test.concurrent('quick', async () => {});`,
        },
        ({ statuses, entries }) =>
          expect([statuses, entries]).toEqual([['passed', 'failed', 'passed'], ['c.txt failed missing']]),
      );
      scenario(
        'a conflict is one here too',
        { files: OLD, code: `for (const text of ['old', 'new']) test(text, () => goldenMaster.check(text, 'a.txt'));` },
        ({ error, entries }) =>
          expect([error, entries]).toEqual([expect.stringContaining('conflict'), ['a.txt failed conflict']]),
      );
      scenario(
        'only the last attempt is listed',
        {
          files: OLD,
          code: `jest.retryTimes(1); let attempt = 0; test('t', () => goldenMaster.check(++attempt === 1 ? 'flake' : 'old', 'a.txt'));
          test.concurrent('c', async () => goldenMaster.check('c', 'c.txt'));`,
        },
        ({ statuses, entries }) =>
          expect([statuses, entries]).toEqual([['passed', 'failed'], ['c.txt failed missing']]),
      );
    });
  });
});
