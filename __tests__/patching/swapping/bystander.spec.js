// This file never uses the package, and runs under the node environment too.
import * as v8 from 'node:v8';
import { runInNewContext } from 'node:vm';

const { set } = WeakMap.prototype;
const { proxy, revoke } = Proxy.revocable({}, {});
revoke();
new WeakMap().set({}, proxy);
Object.freeze(WeakMap.prototype);

test('WeakMap is untouched', () => {
  expect(WeakMap.prototype.set).toBe(set);
  expect(String(set)).toBe('function set() { [native code] }');
});

test('no module and no hidden global was added for PatchRegistry', () => {
  expect(Object.keys(require.cache)).toEqual([__filename]);
  expect(Object.getOwnPropertySymbols(globalThis)).not.toContain(Symbol.for('jest-remaster.handOver'));
});

test('a module that was loaded in isolation is collected', async () => {
  let loaded;
  jest.isolateModules(() => void (loaded = new WeakRef(require('./src/sdk'))));
  v8.setFlagsFromString('--expose-gc');
  await new Promise((resolve) => setTimeout(resolve));
  runInNewContext('gc')();
  expect(loaded.deref()).toBe(undefined);
});
