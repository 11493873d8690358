import type { EventEmitter } from 'node:events';
import { loadedModules } from './jestProcess';

interface ChangeEvent {
  eventsQueue: { filePath: string }[];
}

/** Gets the files that Jest has seen change, and a function that hands on to watch mode those that it picks. */
type ChangeListener = (files: string[], handOn: (picks: (file: string) => boolean) => void) => void;

/**
 * Watch mode tells nobody why it runs. It hears of changed files from the `change` event of its file map, so this
 * steps in between. Where a later Jest has no such class, the listener is never called.
 */
export function interceptChanges(listener: ChangeListener): void {
  const modules = loadedModules<{ default?: { prototype?: EventEmitter } }>(
    /[\\/]jest-haste-map[\\/]build[\\/]index\.js$/,
  );
  for (const prototype of modules.map((module) => module.default?.prototype)) {
    if (typeof prototype?.emit !== 'function') continue;
    const emit = Reflect.get(prototype, 'emit');
    prototype.emit = function (this: EventEmitter, name: string, ...args: unknown[]) {
      const event = args[0] as ChangeEvent | undefined;
      if (name !== 'change' || !Array.isArray(event?.eventsQueue)) return emit.call(this, name, ...args);
      listener(
        event.eventsQueue.map(({ filePath }) => filePath),
        (picks) =>
          emit.call(this, name, { ...event, eventsQueue: event.eventsQueue.filter(({ filePath }) => picks(filePath)) }),
      );
      return true;
    };
  }
}
