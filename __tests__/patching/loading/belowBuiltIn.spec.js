import { expect, test } from '@jest/globals';

const patcher = new PatchRegistry().addFilePatch('name.json', { target: 'node:fs#promises.readlink' });

test.each(['ann', 'bob'])('patches what another built-in exports too, for %s', (name) =>
  patcher.mock(`cases/${name}`, async () => expect((await import('node:fs/promises')).readlink('a')).toBe(name)),
);
