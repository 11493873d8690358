import type { Eventually } from '../model/eventually';
import type { Realm } from '../sandbox/Realm';

/** `expect` puts a `then` and a `catch` after an async matcher, whether or not the test awaits it. */
const LINKS_OF_EXPECT = 2;

/** What an async matcher returns. It follows `start()` only once the test does, so that a forgotten `await` shows. */
export function whenAwaited<T>(realm: Realm, start: () => Promise<T>, links = LINKS_OF_EXPECT): Promise<T> {
  let started: Promise<T> | undefined;
  // `await` calls `then` on a subclass.
  class Deferred extends realm.Promise<T> {
    static override readonly [Symbol.species] = realm.Promise;
    override then<A, B>(onValue?: (value: T) => Eventually<A>, onError?: (error: unknown) => Eventually<B>) {
      const follow = (): Promise<A | B> => (started ??= start()).then(onValue, onError);
      // Whoever waits for a promise gives both callbacks.
      return links > 0 && !(onValue && onError) ? whenAwaited(realm, follow, links - 1) : follow();
    }
  }
  return new Deferred(() => {});
}
