const { AsyncResource } = require('node:async_hooks');
const api = require('./api');

const patcher = new PatchRegistry().addFilePatch('name.json', { target: './api#getUser', name: 'getUser' });
const tick = () => new Promise((resolve) => setTimeout(resolve));
/** Calls from an async context that is older than any case, as a server's would be. */
const viaServer = AsyncResource.bind(() => api.getUser());

/** Resolves for all once so many have called it. */
function barrier(count) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  return () => (--count === 0 && release(), released);
}

describe('concurrent tests', () => {
  const [allInside, allAsked] = [barrier(3), barrier(3)];

  test.concurrent.each(['ann', 'bob'])('see their own values: %s', (name) =>
    patcher.mock(`cases/${name}`, async (ctx) => {
      await allInside();
      const first = api.getUser();
      await allAsked();
      if (name === 'bob') await tick();
      expect([first, api.getUser()]).toEqual([name, name]);
      expect(ctx.getUser).toHaveBeenCalledTimes(2);
    }),
  );

  test.concurrent('see the original without a patch', async () => {
    await allInside();
    const user = api.getUser();
    await allAsked();
    expect(user).toBe('real');
  });
});

test('a shared server sees the one running case, and is refused with two', () =>
  patcher
    .mock('cases/ann', async () => expect(viaServer()).toBe('ann'))
    .then(async () => {
      const other = patcher.mock('cases/bob', tick);
      expect(() => patcher.mock('cases/ann', viaServer)).toThrow(/overlapping mock calls.*shared server/);
      await other;
    }));

test('a server that an earlier case started sees the running case', () => {
  const ask = patcher.mock('cases/ann', () => AsyncResource.bind(() => api.getUser()));
  expect(patcher.mock('cases/bob', ask)).toBe('bob');
});

test('a constant serves one case at a time', async () => {
  const constant = new PatchRegistry().addFilePatch('limit.json', { target: './api#LIMIT', attr: 'value' });
  const first = constant.mock('cases/ann', async () => (await tick(), api.LIMIT));
  expect(() => constant.mock('cases/bob', () => {})).toThrow(/overlapping mock calls: a constant/);
  expect([await first, api.LIMIT]).toEqual([1, 10]);
});

test('a module that kept a value is not shared', async () => {
  const user = () => require('./eager').user;
  const first = patcher.mock('cases/ann', async () => [user(), await tick()][0]);
  expect(() => patcher.mock('cases/bob', user)).toThrow(/overlapping mock calls: a module used it while loading/);
  expect([await first, patcher.mock('cases/bob', user), user()]).toEqual(['ann', 'bob', 'real']);
});
