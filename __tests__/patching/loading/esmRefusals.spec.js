import { expect, jest, test } from '@jest/globals';
import './src/app.js';

jest.unstable_mockModule('./src/api.js', () => ({ getUser: jest.fn() }));
const early = new PatchRegistry().addFilePatch('name.json', { target: './src/counter.js#label' });
const { read } = await import('./src/viaCounter.js');

const attempt = (target) => () => new PatchRegistry().addPatch(target).mock('cases/ann', () => {});

test('refuses a mock of its own that a static import has bypassed', () => {
  expect(attempt('./src/api.js#getUser')).toThrow(/read-only/);
});

test('refuses a new target if the test keeps what an earlier case imported', async () => {
  const first = new PatchRegistry().addPatch('./src/ping.js#ping');
  const kept = await first.mock('cases/ann', () => import('./src/ping.js'));
  const second = new PatchRegistry().addPatch('./src/ping.js#rally');
  expect(() => second.mock('cases/ann', () => kept.rally())).toThrow(/read-only/);
});

test('patches an export that was declared before the import, and refuses one that came after', () => {
  expect(['ann', 'bob'].map((name) => early.mock(`cases/${name}`, read)[0])).toEqual(['ann', 'bob']);
  expect(attempt('./src/counter.js#title')).toThrow(/read-only/);
});
