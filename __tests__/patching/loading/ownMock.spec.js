import { beforeEach, expect, jest, test } from '@jest/globals';

jest.mock('./src/api.js');
jest.mock('./src/legacy.cjs', () => ({ lookUp: () => 'own' }));
jest.mock('virtual', () => ({ ask: () => 'own' }), { virtual: true });
// SWC hoists `jest.mock` above imports only for the global `jest`.
const { getUser } = require('./src/api.js');
const app = require('./src/app.js');
const { destructured } = require('./src/viaBarrel.js');

const patcher = new PatchRegistry()
  .addFilePatch('name.json', { target: './src/api.js#getUser', name: 'getUser' })
  .addFilePatch('name.json', { target: './src/api.js#Client', attr: 'returnValue.query.returnValue' })
  .addFilePatch('name.json', { target: './src/legacy.cjs#lookUp' })
  .addFilePatch('name.json', { target: 'virtual#ask' });
const plain = () => [require('./src/viaLegacy.js').found(), require('virtual').ask()];

beforeEach(() => {
  getUser.mockReset().mockReturnValue('own');
});

test.each(['ann', 'bob'])('drives the mock and puts it back for %s', (name) => {
  getUser('before');
  getUser.mockReturnValueOnce('once');
  patcher.mock(`cases/${name}`, (ctx) => {
    expect(ctx.getUser).toBe(getUser);
    expect([app.user(), destructured(), require('./src/app.js').user(), app.query()]).toEqual(Array(4).fill(name));
    expect(getUser).toHaveBeenCalledTimes(3);
    jest.resetModules();
    expect([require('./src/app.js').user(), ...plain()]).toEqual([name, name, name]);
  });
  expect(getUser.mock.calls).toEqual([['before']]);
  expect([app.user(), app.user()]).toEqual(['once', 'own']);
});

test('refuses overlapping cases', async () => {
  const first = patcher.mock('cases/ann', async () => (await null, app.user()));
  expect(() => patcher.mock('cases/bob', () => {})).toThrow(/overlapping mock calls/);
  expect(await first).toBe('ann');
});

test('sees its own mocks again', () => {
  expect([app.user(), ...plain(), app.query()]).toEqual(['own', 'own', 'own', undefined]);
});
