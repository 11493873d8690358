const { AsyncResource } = require('node:async_hooks');
const { captureOutput, mockCallsSerializer } = require('jest-remaster');

const realLog = console.log;
const tick = () => new Promise((resolve) => setTimeout(resolve));
/** Logs from an async context that is older than any capture, as a server's would be. */
const viaServer = AsyncResource.bind(() => console.log('served'));

test.concurrent.each(['a', 'b'])('concurrent test %s gets its own output', async (name) => {
  const { stdout } = await captureOutput(async () => console.log(name, await tick().then(() => name)));
  expect(stdout).toBe(`${name} ${name}\n`);
});

test('an exit from a timer or a loose promise ends the capture', async () => {
  const never = new Promise(() => {});
  const fromTimer = await captureOutput(() => (setTimeout(() => process.exit(3)), never));
  const fromPromise = await captureOutput(() => (tick().then(() => process.exit(4)), never));
  await tick();
  expect([fromTimer.exitCode, fromPromise.exitCode]).toEqual([3, 4]);
});

test('a shared server writes to the one running capture, and is refused with two', async () => {
  expect(captureOutput(viaServer).stdout).toBe('served\n');
  const other = captureOutput(tick);
  expect(() => captureOutput(viaServer)).toThrow(/cannot tell which of several overlapping calls/);
  expect((await other).stdout).toBe('');
});

test('times out', () => captureOutput(() => new Promise(() => {})), 20);

test('has the console back after a timeout', () => expect(console.log).toBe(realLog));

test('a mock is checked as a value, and is not called', () => {
  const exec = jest.fn();
  exec('ls');
  goldenMaster.check(exec, 'calls.txt', { serializer: mockCallsSerializer('exec'), compareOnly: true });
  expect(exec).toHaveBeenCalledTimes(1);
});
