const { captureOutput, mockCallsSerializer } = require('jest-remaster');

const tick = () => new Promise((resolve) => setTimeout(resolve));
const NOTHING = { stdout: '', stderr: '', exitCode: 0, value: undefined };
const replaceable = () => [
  Object.getOwnPropertyDescriptors(console),
  ...[process.stdout, process.stderr].map((stream) => Object.getOwnPropertyDescriptor(stream, 'write')),
  ...['exit', 'exitCode'].map((key) => Object.getOwnPropertyDescriptor(process, key)),
  process.exitCode,
];

let before;
beforeEach(() => void (before = replaceable()));
afterEach(() => expect(replaceable()).toEqual(before));

test('captures the console and both streams in order', () => {
  const result = captureOutput(() => {
    console.log('%d apples', 2, { a: [1] });
    process.stdout.write('raw ');
    console.group('group');
    console.info('inside');
    console.groupEnd();
    console.count();
    console.warn('careful');
    process.stderr.write('6869', 'hex');
    console.error('!');
    require('node:console').debug('direct');
    return 7;
  });
  const stdout = '2 apples { a: [ 1 ] }\nraw group\n  inside\ndefault: 1\ndirect\n';
  expect(result).toStrictEqual({ stdout, stderr: 'careful\nhi!\n', exitCode: 0, value: 7 });
});

test('follows async code, write callbacks and split characters', async () => {
  const running = captureOutput(async () => {
    for (const byte of Buffer.from('é')) await new Promise((done) => process.stdout.write(Uint8Array.of(byte), done));
    await tick();
    process.exitCode = 3;
    return process.exitCode;
  });
  expect(running).toBeInstanceOf(Promise);
  expect(await running).toStrictEqual({ stdout: 'é', stderr: '', exitCode: 3, value: 3 });
});

test('stops at process.exit, whatever catches it', async () => {
  const program = () => {
    try {
      console.log('before');
      process.exit(2);
    } catch {
      console.error('after');
      process.exit(1);
    }
  };
  const expected = { ...NOTHING, stdout: 'before\n', exitCode: 2 };
  expect(captureOutput(program)).toEqual(expected);
  expect(await captureOutput(async () => program())).toEqual(expected);
  const main = () => tick().then(program);
  expect(await captureOutput(() => main().catch(() => process.exit(9)))).toEqual(expected);
  expect(captureOutput(() => ((process.exitCode = '4'), process.exit())).exitCode).toBe(4);
});

test('lets an error through', async () => {
  const failure = new Error('mine');
  const fail = () => {
    process.exitCode = 1;
    throw failure;
  };
  expect(() => captureOutput(fail)).toThrow(failure);
  await expect(captureOutput(() => tick().then(fail))).rejects.toBe(failure);
  expect(() => captureOutput('main')).toThrow(/captureOutput: the code to run must be a function, but got "main"/);
});

test('keeps overlapping and nested calls apart', async () => {
  const run = (name, code) =>
    captureOutput(async () => {
      console.log(name);
      process.exitCode = code;
      await tick();
      process.stdout.write(name);
      return captureOutput(() => console.log('inner')).stdout;
    });
  expect(await Promise.all([run('a', 1), run('b', 2)])).toEqual([
    { stdout: 'a\na', stderr: '', exitCode: 1, value: 'inner\n' },
    { stdout: 'b\nb', stderr: '', exitCode: 2, value: 'inner\n' },
  ]);
});

test('serves a function that an earlier call took, and puts a spy back', () => {
  const spy = jest.spyOn(console, 'log').mockImplementation(() => {});
  const { value: log } = captureOutput(() => console.log);
  expect(captureOutput(() => log('kept')).stdout).toBe('kept\n');
  log('outside');
  expect(spy.mock.calls).toEqual([['outside']]);
  spy.mockRestore();
});

test('works under fake timers', async () => {
  jest.useFakeTimers();
  expect((await captureOutput(async () => process.exit(5))).exitCode).toBe(5);
  jest.useRealTimers();
});

test('mockCallsSerializer prints a line a call', () => {
  const [exec, serialize] = [jest.fn(), mockCallsSerializer('exec')];
  expect(serialize(exec)).toBe('');
  const cycle = { b: undefined, a: [1n, -0, null] };
  cycle.self = cycle;
  exec('ls', { cwd: '/' });
  exec();
  exec('two\n"lines"', cycle, tick, new Error('a\nb'), new Date(0), /x/g);
  exec(new Map([['k', new Set([1])]]), Buffer.from('a'), new URL('file:///a'), new URLSearchParams('q=1'));
  expect(serialize(exec).split('\n')).toEqual([
    'exec("ls", {"cwd": "/"})',
    'exec()',
    'exec("two\\n\\"lines\\"", {"a": [1n, -0, null], "b": undefined, "self": [Circular]}, [Function tick], ' +
      '[Error: a\\nb], 1970-01-01T00:00:00.000Z, /x/g)',
    'exec(Map {"k" => Set {1}}, Buffer [97], "file:///a", URLSearchParams {"q" => "1"})',
  ]);
  expect(serialize(exec.mock.calls)).toBe(serialize(exec));
  expect(() => serialize(tick)).toThrow(/needs a Jest mock or its mock\.calls, but got a function/);
  expect(() => mockCallsSerializer()).toThrow(Error);
});
