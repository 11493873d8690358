import { expect, test } from '@jest/globals';
import { machines } from './src/system.js';
import { patcher } from './src/registry.js';

test.each(['ann', 'bob'])('patches what was imported ahead of the helper that declares, for %s', (name) =>
  patcher.mock(`cases/${name}`, () => expect(machines()).toEqual([name, name, name])),
);
