import { types } from 'node:util';
import { describeValue, MalformedCaseError, RemasterError } from '../../model/errors';
import type { Callable } from '../../sandbox/originals';
import type { Realm } from '../../sandbox/Realm';
import { plural } from '../../text/plural';

export function isError(value: unknown): value is Error {
  return types.isNativeError(value) || Object.prototype.toString.call(value) === '[object DOMException]';
}

/** The implementation of a mock whose `sideEffect` is `effect`. */
export function sideEffect(name: string, effect: unknown, source: string, realm: Realm): Callable {
  if (typeof effect === 'function') return effect as Callable;
  if (isError(effect)) {
    return () => {
      throw effect;
    };
  }
  if (!Array.isArray(effect)) {
    throw new MalformedCaseError(
      `The sideEffect of ${name} must be a list, a function or an Error, but ${source} gives ` +
        `${describeValue(effect)}. Make it a list with an item for each call, or use returnValue.`,
    );
  }
  let calls = 0;
  return realm.expose(() => {
    if (++calls > effect.length) {
      throw new RemasterError(
        `The sideEffect list of ${name} ran out: this is call ${calls}, and ${source} has ` +
          `${plural(effect.length, 'item')}. Add an item for each call.`,
      );
    }
    const item: unknown = effect[calls - 1];
    if (isError(item)) throw item;
    return item;
  });
}
