import { beforeEach, expect, jest, test } from '@jest/globals';
import * as actual from './src/api.js';

const [getUser, lookUp] = [jest.fn(), jest.fn()];
jest.unstable_mockModule('./src/api.js', () => ({ ...actual, getUser, default: () => 'own' }));
jest.unstable_mockModule('./src/legacy.cjs', async () => ({ lookUp }));
const app = await import('./src/app.js');

const patcher = new PatchRegistry()
  .addFilePatch('name.json', { target: './src/api.js#getUser', name: 'getUser' })
  .addFilePatch('name.json', { target: './src/api.js#default' })
  .addFilePatch('name.json', { target: './src/legacy.cjs#lookUp' });

beforeEach(() => {
  for (const mock of [getUser, lookUp]) mock.mockReturnValue('own');
});

test.each(['ann', 'bob'])('drives the mock for %s', (name) =>
  patcher.mock(`cases/${name}`, async (ctx) => {
    expect(ctx.getUser).toBe(getUser);
    const [fresh, viaLegacy] = [await import('./src/app.js'), await import('./src/viaLegacy.js')];
    expect([app.user(), app.greeting(), fresh.greeting(), viaLegacy.found()]).toEqual(Array(4).fill(name));
    expect(lookUp).toHaveBeenCalledTimes(1);
  }),
);

test('sees its own mocks again', () => {
  expect(getUser).not.toHaveBeenCalled();
  expect([app.user(), app.greeting(), lookUp()]).toEqual(['own', 'own', 'own']);
});
