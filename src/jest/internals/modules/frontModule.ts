import type vm from 'node:vm';
import type { Bindings, Exports, Front } from '../../../patching/swapping/ModuleSystem';
import type { Create } from './watchVmModules';

/** It makes Jest load a file a second time. */
export const REAL_QUERY = '?real';

type Setters = Record<string, (value: unknown) => void>;

/**
 * An ES module that re-exports the real one but for the patched names. `jest.unstable_mockModule` cannot do this: a
 * factory that imports the real module fails to link whenever the importer shares a dependency with it, or a cycle.
 */
export function frontModule(
  real: { file: string; source: string; context: vm.Context | undefined },
  front: Front,
  create: Create,
): { module: vm.Module; bindings: Bindings } {
  const patched = front.names();
  // `export *` leaves out the default, and naming one that is not there would not link.
  const names = [...new Set(/\bdefault\b/.test(real.source) ? [...patched, 'default'] : patched)];
  const quoted = names.map((name) => JSON.stringify(name));
  const specifier = JSON.stringify(real.file + REAL_QUERY);
  const source = [
    `import * as real from ${specifier};`,
    `export * from ${specifier};`,
    `const served = import.meta.serve(real, { ${quoted.map((name, at) => `${name}: (v) => { e${at} = v; }`).join()} });`,
    ...quoted.map((name, at) => `var e${at} = served[${name}]; export { e${at} as ${name} };`),
  ].join('\n');

  let setters: Setters = {};
  const serve = (namespace: Exports, own: Setters): unknown => {
    setters = own;
    return front.serve(namespace, names);
  };
  // Under the real file's name, V8 would mix the two in its coverage.
  const module = create(source, {
    context: real.context,
    identifier: __filename,
    initializeImportMeta: (meta) => void Object.assign(meta, { serve }),
  });
  const bindings: Bindings = {
    get namespace() {
      return module.namespace as Exports;
    },
    setExport: (name, value) => setters[name]?.(value),
  };
  return { module, bindings };
}
