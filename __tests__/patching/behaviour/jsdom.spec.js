/** @jest-environment jest-remaster/jsdom */
const api = require('./api');

const { window } = globalThis;
const real = window.confirm;
const patcher = new PatchRegistry()
  .addFilePatch('name.json', { target: 'globalThis#confirm' })
  .addFilePatch('name.json', { target: './api#getUser' })
  .addFilePatch('absent.json', { default: [{}] });

test.each(['ann', 'bob'])('patches under jsdom for %s', (name) =>
  patcher.mock(`cases/${name}`, async (ctx) => {
    expect([window.confirm(), api.getUser(), ctx['absent.json']]).toStrictEqual([name, name, [{}]]);
  }),
);

test('sees the originals under jsdom', () => expect([window.confirm, api.getUser()]).toEqual([real, 'real']));
