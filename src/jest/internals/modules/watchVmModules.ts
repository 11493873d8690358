import vm from 'node:vm';

export type Create = (source: string, options: vm.SourceTextModuleOptions) => vm.Module;

/** Hears of the ES modules that Jest creates for one sandbox. */
export interface VmWatcher {
  /** Gives the module that Jest gets for this source. */
  createFromSource(source: string, options: vm.SourceTextModuleOptions, create: Create): vm.Module;
  noteSynthetic(module: vm.Module): void;
}

const watchers = new WeakMap<object, VmWatcher>();
let isHooked = false;

export function stopWatchingVmModules(context: object): void {
  watchers.delete(context);
}

/** Jest's registry of ES modules is private and has moved between releases. Node's two classes have not. */
export function watchVmModules(context: object, watcher: VmWatcher): void {
  watchers.set(context, watcher);
  if (isHooked) return;
  isHooked = true;

  const SourceTextModule = new Proxy(vm.SourceTextModule, {
    construct(Class, [source, options]: [string, vm.SourceTextModuleOptions | undefined], asked) {
      const create = (...args: unknown[]): vm.Module => Reflect.construct(Class, args, asked) as vm.Module;
      const watcher = options?.context && watchers.get(options.context);
      return watcher ? watcher.createFromSource(source, options, create) : create(source, options);
    },
  });
  const SyntheticModule = new Proxy(vm.SyntheticModule, {
    construct(Class, args, asked) {
      const module = Reflect.construct(Class, args, asked) as vm.Module;
      watchers.get(module.context)?.noteSynthetic(module);
      return module;
    },
  });
  Object.assign(vm, { SourceTextModule, SyntheticModule });
}
