import { expect, test } from '@jest/globals';
import { found } from './src/viaLegacy.js';

const patcher = new PatchRegistry().addFilePatch('name.json', { target: './src/legacy.cjs#lookUp' });

test.each(['ann', 'bob'])('patches for %s', (name) => patcher.mock(`cases/${name}`, () => expect(found()).toBe(name)));

test('refuses a function that is the whole module', () => {
  const whole = new PatchRegistry().addPatch('./src/callable.cjs#default');
  expect(() => whole.mock('cases/ann', () => {})).toThrow(/its importers hold that function itself/);
});

test('sees the original again', () => expect(found()).toBe('real'));
