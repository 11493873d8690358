import type { Callable } from '../sandbox/originals';
import type { Realm } from '../sandbox/Realm';

const signals = new WeakSet<object>();
let isShielding = false;

/** What a captured `process.exit` throws, since nothing else stops the code that called it. */
export function exitSignal(realm: Realm, code: unknown): Error {
  const signal = new realm.Error(`process.exit(${Number(code ?? 0)}) ended the code under captureOutput.`);
  signals.add(signal);
  if (!isShielding) shield();
  return signal;
}

/** Thrown in a timer or a loose promise, the signal reaches the process, where Jest would fail the test for it. */
function shield(): void {
  isShielding = true;
  const emit = Reflect.get(process, 'emit') as Callable;
  const shielded: Callable = function (...args) {
    const [event, error] = args;
    const isUncaught = event === 'uncaughtException' || event === 'unhandledRejection';
    return (isUncaught && signals.has(error as object)) || emit.apply(this, args);
  };
  Reflect.set(process, 'emit', shielded);
}
