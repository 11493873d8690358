import { expect, jest, test } from '@jest/globals';

const patcher = new PatchRegistry()
  .addFilePatch('name.json', { target: './src/api.js#getUser' })
  .addFilePatch('name.json', { target: './src/ping.js#ping' });
const { getUser } = require('./src/api.js');
const { destructured } = require('./src/viaBarrel.js');
const { rally } = require('./src/ping.js');

test.each(['ann', 'bob'])('patches what was destructured, and an import cycle, for %s', (name) =>
  patcher.mock(`cases/${name}`, () => {
    expect([getUser(), destructured(), rally(), require('./src/app.js').user()]).toEqual([name, name, name, name]);
    jest.isolateModules(() => expect(require('./src/app.js').user()).toBe(name));
  }),
);

test('sees the originals again', () => {
  expect([getUser(), destructured(), rally()]).toEqual(['real', 'real', 'real']);
  expect(jest.isMockFunction(getUser)).toBe(false);
});
