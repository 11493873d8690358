import { expect, test } from '@jest/globals';
import * as api from './src/api.js';
import * as app from './src/app.js';
import * as viaBarrel from './src/viaBarrel.js';

const before = Object.getOwnPropertyDescriptors(api);
const patcher = new PatchRegistry()
  .addFilePatch('name.json', { target: './src/api.js#getUser', name: 'getUser' })
  .addFilePatch('name.json', { target: './src/api.js#default' })
  .addFilePatch('name.json', { target: './src/api.js#Client', attr: 'returnValue.query.returnValue' })
  .addFilePatch('name.json', { target: './src/api.js#shared', attr: 'query.returnValue' })
  .addFilePatch('limit.json', { target: './src/api.js#LIMIT', attr: 'value' });

test.each(['ann', 'bob'])('patches for %s', (name) =>
  patcher.mock(`cases/${name}`, (ctx) => {
    expect([app.user(), app.greeting(), app.query(), app.sharedQuery()]).toEqual([name, name, name, name]);
    expect(ctx.getUser).toHaveBeenCalledTimes(1);
    expect(viaBarrel.live()).toBe(name);
    expect(app.limit()).toBe(ctx['limit.json']);
    expect(app.untouched()).toBe('other');
  }),
);

test.each(['ann', 'bob'])('patches through a barrel, declared in the test, for %s', (name) =>
  new PatchRegistry()
    .addFilePatch('name.json', { target: './src/barrel.js#getUser' })
    .addFilePatch('name.json', { target: './src/barrel.js#greet' })
    .mock(`cases/${name}`, () => expect([viaBarrel.live(), viaBarrel.greeting()]).toEqual([name, name])),
);

test('sees the originals again', () => {
  expect([app.user(), app.greeting(), app.query(), app.limit()]).toEqual(['real', 'real', 'real', 10]);
  expect(Object.getOwnPropertyDescriptors(api)).toEqual(before);
});
