import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { localEnv } from '../../scripts/workspace';
import { inOneRun } from '../support/inOneRun';
import { Project } from '../support/Project';

const HELPERS = `const { runProcess } = remaster;
  const sh = (script, options) => runProcess('sh', ['-c', script], options);
  const list = (folder) => fs.readdirSync(folder, { recursive: true }).sort();`;

// A child in the same group, one in a group of its own, and the process itself.
const FAMILY = `const { spawn } = require('node:child_process');
  const ids = [false, true].map((detached) => spawn('sleep', ['100'], { detached, stdio: 'inherit' }).pid);
  console.log('started');
  require('node:fs').writeFileSync(process.argv[2] + '.tmp', JSON.stringify({ ids: [...ids, process.pid], cwd: process.cwd() }));
  require('node:fs').renameSync(process.argv[2] + '.tmp', process.argv[2]);`;

function isRunning(id: number) {
  try {
    // A process that has ended may wait for a while to be reaped.
    return (
      process.kill(id, 0) && !(process.platform === 'linux' && /\) Z/.test(fs.readFileSync(`/proc/${id}/stat`, 'utf8')))
    );
  } catch {
    return false;
  }
}

async function until(condition: () => boolean) {
  for (const deadline = Date.now() + 60_000; !condition(); await sleep(20)) {
    if (Date.now() > deadline) throw new Error(`This never came true: ${condition}`);
  }
}

function expectGone(record: string) {
  const { ids, cwd } = JSON.parse(record);
  expect([ids.filter(isRunning), fs.existsSync(cwd)]).toEqual([[], false]);
}

describe('what a process gets and gives', () => {
  inOneRun({ env: { FORCE_COLOR: '1' } }, (scenario) => {
    scenario('arguments, input, streams and the exit code', {
      code: `${HELPERS}
        test('no shell parses the arguments', async () => {
          const args = ['a b', '$HOME', '*', '; exit 1', '"\\'', '', '%PATH%', 'two\\nlines'];
          const { stdout } = await runProcess('printf', ['[%s]', ...args]);
          expect(stdout).toBe(args.map((arg) => '[' + arg + ']').join(''));
        });
        test('a failure is a result', async () => {
          const running = sh('cat; echo no >&2; exit 3', { stdin: 'é\\r\\n' });
          expect(running).toBeInstanceOf(Promise);
          expect(await running).toStrictEqual({ stdout: 'é\\r\\n', stderr: 'no\\n', exitCode: 3, outputs: expect.any(String) });
          expect((await sh('kill -TERM $$')).exitCode).toBe(143);
        });
        test('the input may be absent, or unread', async () => {
          expect((await runProcess('cat')).stdout).toBe('');
          expect((await runProcess('true', [], { stdin: 'x'.repeat(2 ** 22) })).exitCode).toBe(0);
        });
        test('characters survive the chunks, and other bytes stay apart', async () => {
          const text = '€'.repeat(100_000);
          expect((await runProcess('cat', [], { stdin: text })).stdout === text).toBe(true);
          const stdin = new Uint8Array([0xc3, 0xa9, 0xe9, 0x21, 0xed, 0xa0, 0x80]);
          expect((await runProcess('cat', [], { stdin })).stdout).toBe('é\\\\xe9!\\\\xed\\\\xa0\\\\x80');
        });
        test('the folder reads <cwd>', async () => {
          const { stdout, stderr } = await sh('pwd; echo "in$PWD"; echo "file://$(pwd -P)/a" >&2');
          expect([stdout, stderr]).toEqual(['<cwd>\\nin<cwd>\\n', 'file://<cwd>/a\\n']);
        });
        test('and so it does in a file, after scrubPaths', async () => {
          const { outputs } = await sh('echo "$PWD/a" > made');
          expect(remaster.scrubPaths(fs.readFileSync(outputs + '/made', 'utf8'))).toBe('<cwd>/a\\n');
        });
        test("the test's variables are passed on, and colour is off", async () => {
          Object.assign(process.env, { A: 'a', B: 'b', C: 'c' });
          const script = 'echo $A $B \${C-unset} \${FORCE_COLOR-unset} \${NO_COLOR-unset}';
          expect((await sh(script, { env: { B: 'own', C: undefined } })).stdout).toBe('a own unset unset 1\\n');
          expect((await sh(script, { env: { FORCE_COLOR: '2' } })).stdout).toBe('a b c 2 unset\\n');
        });`,
    });

    scenario('a program is found in the copy, from the test file, and among the installed ones', {
      files: Object.fromEntries(
        ['in/own.sh', 'bin/tool.sh', 'node_modules/.bin/installed'].map((name) => [name, `#!/bin/sh\necho ${name}`]),
      ),
      prepare: (here) =>
        ['in/own.sh', 'bin/tool.sh', 'node_modules/.bin/installed'].forEach((name) => fs.chmodSync(here(name), 0o755)),
      code: `${HELPERS} test.each([['./own.sh', 'in/'], ['./bin/tool.sh', 'bin/'], ['installed', 'node_modules/']])('%s', async (name, place) => {
        expect((await runProcess(name, [], { copy: 'in' })).stdout).toMatch(new RegExp('^' + place));
      });`,
    });

    scenario('outputs holds just what was made or changed, and the original stays as it is', {
      files: {
        'in/same.txt': 'same',
        'in/deep/edit.txt': 'old',
        'in/gone.txt': '',
        'in/.hidden': 'h',
        'shared/a.txt': 'a',
      },
      prepare: (here) => {
        fs.symlinkSync(here('in/deep/edit.txt'), here('in/inside'));
        fs.symlinkSync('../shared', here('in/outside'));
      },
      code: `${HELPERS} test('t', async () => {
        const script = 'cat .hidden; printf same > same.txt; printf new > inside; printf b > outside/a.txt; rm gone.txt; mkdir empty; : > made';
        const [{ stdout, outputs }, other] = await Promise.all([sh(script, { copy: 'in' }), sh('ls -A')]);
        expect([stdout, list(outputs)]).toEqual(['h', ['deep', 'deep/edit.txt', 'made', 'outside', 'outside/a.txt']]);
        expect(fs.readFileSync(outputs + '/deep/edit.txt', 'utf8')).toBe('new');
        expect([other.stdout, list(other.outputs)]).toEqual(['', []]);
      });`,
    });

    scenario('a new link reads as its file, changed or not', {
      files: { 'in/a.txt': 'a', 'out/latest': 'a', 'out/b.txt': 'b', 'out/newest': 'b' },
      code: `${HELPERS} test('t', async () => {
        const { outputs } = await sh('ln -s a.txt latest; echo b > b.txt; ln -s b.txt newest', { copy: 'in' });
        goldenMaster.checkTree(outputs, 'out');
        expect(fs.readlinkSync(outputs + '/newest')).toBe('b.txt');
      });`,
    });

    scenario('no check may replace the folder that is copied', {
      files: { 'in/a.txt': 'a' },
      code: `${HELPERS} test('t', async () => {
        const { outputs } = await sh('echo b > b.txt', { copy: 'in' });
        expect(() => goldenMaster.checkTree(outputs, 'in')).toThrow('input');
      });`,
    });

    scenario('bad calls are refused with their cause', {
      files: { 'plain.txt': '', 'circle/a': '' },
      code: `${HELPERS}
        beforeAll(() => fs.symlinkSync('..', here('circle/up')));
        afterAll(() => fs.unlinkSync(here('circle/up')));
        test.each([
          [['no-such-program --help'], /could not start "no-such-program --help": there is no such program/],
          [['./plain.txt'], /is not executable/],
          [[undefined], /the command must be a program's name or path, but got undefined/],
          [['true', { copy: '.' }], /the arguments must be a list of strings/],
          [['true', ['a', 1]], /args\\[1\\] must be a string/],
          [['true', [], { cwd: '.' }], /unknown option "cwd"/],
          [['true', [], { timeout: 0 }], /"timeout" must be a number of milliseconds/],
          [['true', [], { env: { A: 1 } }], /env.A must be a string/],
          [['true', [], { copy: 'absent' }], /absent does not exist/],
          [['true', [], { copy: 'plain.txt' }], /plain.txt is not a folder/],
          [['true', [], { copy: 'circle' }], /up leads in a circle/],
          [['cat', ['/dev/zero']], /more than the limit of 256 MiB to stdout/],
        ])('%j', async (args, message) => {
          const error = await runProcess(...args).catch((error) => error);
          expect(error).toBeInstanceOf(Error);
          expect([error.message, error.stack]).toEqual([expect.stringMatching(message), expect.stringContaining('own.test.js')]);
        }, 60_000);`,
    });
  });
});

describe.each([
  [30, []],
  [29, ['--maxWorkers=2', '--workerThreads', '--no-cache']],
])('how processes end, on Jest %d %j', (major, args) => {
  const files = { 'family.js': FAMILY };
  const start = `${HELPERS}
    const started = async () => { while (!fs.existsSync(here('ids'))) await sleep(20); };
    const family = () => runProcess('node', [here('family.js'), here('ids')]);`;

  inOneRun({ major, args }, (scenario) => {
    scenario('mocks and fake timers do not get in the way', {
      files: { 'in/a.txt': 'a' },
      code: `${HELPERS} afterAll(() => jest.restoreAllMocks());
        test('t', async () => {
          jest.useFakeTimers();
          void new Error('Jest loads its source maps for the first stack').stack;
          const spied = { fs: Object.keys(fs).filter((name) => /Sync$/.test(name)), child_process: ['spawn'], os: ['tmpdir'] };
          const spies = Object.entries(spied).flatMap(([module, names]) => {
            return names.filter((name) => require(module)[name]).map((name) => jest.spyOn(require(module), name).mockName(name));
          });
          jest.clearAllMocks();
          const { outputs } = await sh('cp a.txt b.txt', { copy: 'in' });
          await expect(sh('sleep 100', { timeout: 20 })).rejects.toThrow('timed out after 20 ms');
          // It also looks for the source of each of Node's own modules, whenever one first shows in a stack.
          expect(spies.filter((spy) => spy.mock.calls.some(([file]) => !String(file).startsWith('node:'))).map((spy) => spy.getMockName())).toEqual([]);
          jest.restoreAllMocks();
          expect(list(outputs)).toEqual(['b.txt']);
        }, 60_000);`,
    });

    scenario(
      'a timeout ends the process and its children, and no other',
      {
        code: `${HELPERS} test('t', async () => {
          const other = sh('until [ -e "$GO" ]; do sleep 0.1; done', { env: { GO: here('go') } });
          const script = 'trap "" TERM; sleep 100 & echo $$ $!; wait';
          const { message } = await sh(script, { timeout: 1000 }).catch((error) => error);
          fs.writeFileSync(here('go'), message);
          expect((await other).exitCode).toBe(0);
        }, 60_000);`,
      },
      ({ files, statuses }) => {
        const [, ...ids] = /sh timed out after 1000 ms[^]*The end of its stdout:\n(\d+) (\d+)/.exec(files.go);
        expect([statuses, ids.map(Number).filter(isRunning)]).toEqual([['passed'], []]);
      },
    );

    scenario(
      'the end of a test ends what it left running, and removes the folders',
      {
        files,
        code: `${start} let outputs;
          test('leaves', async () => { family(); await started(); ({ outputs } = await runProcess('true')); }, 60_000);
          test('next', () => {
            const { ids, cwd } = JSON.parse(fs.readFileSync(here('ids')));
            expect(() => process.kill(ids[2], 0)).toThrow('ESRCH');
            expect([outputs, cwd].filter(fs.existsSync)).toEqual([]);
          });`,
      },
      ({ files, statuses, error }) => {
        expect([statuses, error.trim()]).toEqual([['passed', 'passed'], '']);
        expectGone(files.ids);
      },
    );

    scenario(
      "a test's own timeout fails that test alone",
      { code: `${HELPERS} test('slow', async () => { await sh('sleep 100'); }, 100); test('next', () => sleep(100));` },
      ({ statuses, errors }) => {
        expect(statuses).toEqual(['failed', 'passed']);
        expect(errors[0]).toContain('Exceeded timeout');
      },
    );

    scenario(
      'a child that holds the streams does not hold up the result, and lives until the end of the test',
      {
        code: `${HELPERS} test('t', async () => {
          const { stdout } = await sh('sleep 100 & echo $!');
          process.kill(Number(stdout), 0);
          fs.writeFileSync(here('id'), stdout);
        }, 60_000);`,
      },
      ({ files, statuses }) => expect([statuses, isRunning(Number(files.id))]).toEqual([['passed'], false]),
    );

    scenario(
      'what beforeAll starts goes with the test file',
      {
        files,
        code: `${start} let outputs;
          beforeAll(async () => { family(); await started(); ({ outputs } = await sh(': > a')); }, 60_000);
          test.each([1, 2])('%d', () => expect(list(outputs)).toEqual(['a']));`,
      },
      ({ files, statuses }) => {
        expect(statuses).toEqual(['passed', 'passed']);
        expectGone(files.ids);
      },
    );
  });
});

test('a Jest that is killed leaves no process and no folder', async () => {
  const project = new Project({
    'family.js': FAMILY.replace('[false, true]', '[false]'),
    'a.test.js': `test('t', () => require('jest-remaster').runProcess('node', [__dirname + '/family.js', __dirname + '/ids']), 100_000);`,
  });
  const jest = spawn(process.execPath, project.jestCommand('--runInBand'), {
    cwd: project.root,
    env: localEnv(),
    stdio: 'ignore',
  });
  try {
    await until(() => project.read('ids') !== null);
  } finally {
    jest.kill('SIGKILL');
  }
  await once(jest, 'close');
  // A killed process needs a moment to end. Left alone, these would outlast the wait.
  const { ids, cwd } = JSON.parse(project.read('ids'));
  await until(() => !fs.existsSync(cwd) && !ids.some(isRunning));
  expectGone(project.read('ids'));
});
