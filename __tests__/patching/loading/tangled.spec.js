import { expect, jest, test } from '@jest/globals';

const patcher = (target) => new PatchRegistry().addFilePatch('name.json', { target });
const cycle = patcher('./src/ping.js#ping');

test.each(['ann', 'bob'])('patches a module that shares its imports with the code under test for %s', (name) =>
  patcher('./src/counter.js#label').mock(`cases/${name}`, async () => {
    const { read, isLive } = await import('./src/viaCounter.js');
    expect([...read(), isLive()]).toEqual([name, 'real', 'real', true]);
  }),
);

test.each(['ann', 'bob'])('patches another export of a module that an earlier case loaded for %s', (name) =>
  patcher('./src/counter.js#title').mock(`cases/${name}`, async () => {
    expect((await import('./src/viaCounter.js')).read()).toEqual(['real', name, 'real']);
  }),
);

test.each([
  ['ann', async () => (await import('./src/ping.js')).rally()],
  ['bob', async () => (await import('./src/pong.js')).pong()],
])('patches within an import cycle for %s', (name, play) => {
  jest.resetModules();
  return cycle.mock(`cases/${name}`, async () => expect(await play()).toBe(name));
});

test('sees the originals again', async () => {
  expect((await import('./src/viaCounter.js')).read()).toEqual(['real', 'real', 'real']);
  expect((await import('./src/ping.js')).rally()).toBe('real');
});
