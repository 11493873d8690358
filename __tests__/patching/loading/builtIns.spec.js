import os from 'node:os';
import { expect, test } from '@jest/globals';
import { decode, machines } from './src/system.js';

const [realMachine, realAtob] = [os.machine, atob];
const patcher = new PatchRegistry()
  .addFilePatch('name.json', { target: 'node:os#machine' })
  .addFilePatch('name.json', { target: 'globalThis#atob' });

test.each(['ann', 'bob'])('patches for %s', (name) =>
  patcher.mock(`cases/${name}`, async () => {
    expect([...machines(), decode()]).toEqual([name, name, name, name]);
    expect((await import('./src/system.js')).machines()).toEqual([name, name, name]);
  }),
);

test('sees the originals again', async () => {
  const real = Array(3).fill(realMachine());
  expect([...machines(), decode()]).toEqual([...real, 'real']);
  expect((await import('./src/system.js')).machines()).toEqual(real);
  expect([os.machine, atob]).toEqual([realMachine, realAtob]);
});
