import { expect, jest, test } from '@jest/globals';

const patcher = new PatchRegistry()
  .addFilePatch('name.json', { target: '@/api#getUser', name: 'getUser' })
  .addFilePatch('name.json', { target: './src/api.js#default' })
  .addFilePatch('name.json', { target: './src/api.js#Client.prototype.query' })
  .addFilePatch('name.json', { target: './src/legacy.cjs#lookUp' })
  .addFilePatch('name.json', { target: './src/callable.cjs#default' })
  .addFilePatch('name.json', { target: 'dual#which' })
  .addFilePatch('name.json', { target: 'os#machine' });

async function answers() {
  const [app, viaBarrel] = [await import('./src/app.js'), await import('./src/viaBarrel.js')];
  const [viaLegacy, dual] = [await import('./src/viaLegacy.js'), await import('dual')];
  const [called, extra] = viaLegacy.called();
  expect([app.untouched(), extra]).toEqual(['other', 'extra']);
  const all = [app.user, app.greeting, app.query, viaBarrel.destructured, viaBarrel.live, viaLegacy.found, dual.which];
  return [...new Set([...all.map((ask) => ask()), called])];
}

test('sees the originals before any case', async () => {
  expect(await answers()).toEqual(['real']);
  await import('./src/system.js');
});

test.each(['ann', 'bob'])('patches for %s', (name) =>
  patcher.mock(`cases/${name}`, async (ctx) => {
    expect(await answers()).toEqual([name]);
    expect(ctx.getUser).toHaveBeenCalledTimes(3);
    expect((await import('./src/system.js')).machines()).toEqual([name, name, name]);
  }),
);

test.each(['ann', 'bob'])('patches after a reset inside the callback for %s', (name) =>
  patcher.mock(`cases/${name}`, async () => {
    jest.resetModules();
    expect(await answers()).toEqual([name]);
  }),
);

test('gives overlapping cases their own values', async () => {
  const run = (name) => patcher.mock(`cases/${name}`, answers);
  expect(await Promise.all([run('ann'), run('bob')])).toEqual([['ann'], ['bob']]);
});

test('names the exports when one is missing', async () => {
  const run = async () => new PatchRegistry().addPatch('./src/barrel.js#getUsr').mock('cases/ann', async () => {});
  jest.resetModules();
  await expect(run()).rejects.toThrow(/no export "getUsr".*\nIt has: Client, LIMIT, getUser, greet, other, shared\./);
});

test('sees the originals again', async () => {
  expect(await answers()).toEqual(['real']);
});
