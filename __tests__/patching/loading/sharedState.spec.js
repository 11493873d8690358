import { expect, test } from '@jest/globals';
import { outbox } from './src/outbox.js';

const patcher = new PatchRegistry().addFilePatch('name.json', {
  target: './src/api.js#Client',
  attr: 'returnValue.query.returnValue',
});
const notify = async () => (await import('./src/notifier.js')).notify();

test.each(['ann', 'bob', 'real', 'ann'])('a reload keeps the module that the test holds, for %s', async (name) => {
  await (name === 'real' ? notify() : patcher.mock(`cases/${name}`, notify));
  expect(outbox.splice(0)).toEqual([name]);
});
