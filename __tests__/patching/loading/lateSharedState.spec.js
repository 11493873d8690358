import { expect, test } from '@jest/globals';

const patcher = new PatchRegistry().addFilePatch('limit.json', { target: './src/api.js#LIMIT', attr: 'value' });
const { outbox } = await import('./src/outbox.js');
await import('./src/notifier.js');

test.each([
  ['ann', 2],
  ['bob', 4],
])('a constant reloads its readers, and no other module, for %s', (name, limit) =>
  patcher.mock(`cases/${name}`, async () => {
    (await import('./src/notifier.js')).sendLimit();
    expect(outbox.splice(0)).toEqual([limit]);
  }),
);
