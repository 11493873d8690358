import { expect, jest, test } from '@jest/globals';
import * as app from './src/app.js';

const patcher = new PatchRegistry().addFilePatch('name.json', { target: './src/api.js#getUser' });
const ADVICE = /getUser: .* imported before .* read-only[^]*inside the callback[^]*its own jest\.mock/;

test.each(['ann', 'bob'])('refuses before the callback runs for %s', (name) => {
  const callback = jest.fn();
  expect(() => patcher.mock(`cases/${name}`, callback)).toThrow(ADVICE);
  expect(callback).not.toHaveBeenCalled();
});

test('refuses a registry that is declared in the test', () => {
  expect(() => new PatchRegistry().addPatch('./src/api.js#other').mock('cases/ann', () => {})).toThrow(/read-only/);
});

test.each(['ann', 'bob'])('patches below the export for %s', (name) =>
  new PatchRegistry()
    .addFilePatch('name.json', { target: './src/api.js#Client.prototype.query' })
    .mock(`cases/${name}`, () => expect([app.query(), app.sharedQuery()]).toEqual([name, name])),
);

test('sees the originals again', () => {
  expect([app.user(), app.query(), app.untouched()]).toEqual(['real', 'real', 'other']);
});
