import { types } from 'node:util';
import { describeValue, MalformedCaseError, RemasterError } from '../model/errors';
import type { Callable } from '../sandbox/originals';
import { isReference } from '../sandbox/originals';
import type { Realm } from '../sandbox/Realm';
import { plural } from '../text/plural';
import { isOutcome, type Outcome } from './attr';
import type { JestMock } from './ModuleSystem';

/** One value and where it goes. */
export interface Setting {
  steps: readonly string[];
  /** Left out to build the mocks along the path and no more. */
  given?: { value: unknown };
  /** For messages: "the file cases/a/salt.json", or "addPatch". */
  source: string;
}

export interface Workshop {
  realm: Realm;
  makeMock: (name: string) => JestMock;
}

/** All the settings of one target in one case, as a tree, from which its mocks are built. */
export class Blueprint {
  private given?: Setting['given'];
  private source = '';
  private outcome?: Outcome;
  private readonly results = new Map<Outcome, Blueprint>();
  private readonly members = new Map<string, Blueprint>();

  constructor(readonly name: string) {}

  /** Of two settings for one place, the later wins. */
  add({ steps: [step, ...steps], given, source }: Setting): void {
    if (step === undefined || step === 'value') {
      if (given) [this.given, this.source] = [given, source];
    } else if (!isOutcome(step)) {
      childOf(this.members, step, `${this.name}.${step}`).add({ steps, given, source });
    } else {
      childOf(this.results, step, `${this.name}()`).add({ steps, given, source });
      // An absent file must not outvote one that is there, nor make the call fail.
      const isSaid = given?.value !== undefined;
      const isHarmless = step === 'returnValue' || (step === 'resolvedValue' && (given || steps.length > 0));
      if (isSaid || (isHarmless && !this.outcome)) this.outcome = step;
    }
  }

  /** What stands at this place: the value that was given, or else a mock. */
  build(workshop: Workshop): unknown {
    if (this.given) return this.withMembers(this.given.value, workshop);
    const mock = workshop.makeMock(this.name);
    if (this.outcome) mock.mockImplementation(this.implementation(this.outcome, workshop));
    return this.withMembers(mock, workshop);
  }

  get memberNames(): string[] {
    return [...this.members.keys()];
  }

  private implementation(outcome: Outcome, workshop: Workshop): Callable {
    const { realm } = workshop;
    const result = this.results.get(outcome)!;
    if (outcome === 'sideEffect') return sideEffect(this.name, result.given!.value, result.source, realm);
    const value = result.buildResult(workshop);
    if (outcome === 'returnValue') return () => value;
    // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- the reason is the test's choice
    return () => (outcome === 'resolvedValue' ? realm.Promise.resolve(value) : realm.Promise.reject(value));
  }

  private buildResult(workshop: Workshop): unknown {
    if (this.given?.value === undefined && this.results.size === 0) {
      return this.members.size > 0 ? this.withMembers(workshop.realm.object({}), workshop) : undefined;
    }
    return this.build(workshop);
  }

  private withMembers(owner: unknown, workshop: Workshop): unknown {
    if (this.members.size === 0) return owner;
    if (!isReference(owner) || !Object.isExtensible(owner)) {
      throw new RemasterError(
        `${this.source} makes ${this.name} ${describeValue(owner)}, so another attr cannot give it the property ` +
          `"${this.memberNames[0]}". Change one of the two.`,
      );
    }
    for (const [key, member] of this.members) {
      const value = member.build(workshop);
      // Assigning would fail for a function's `name` and `length`.
      Reflect.defineProperty(owner, key, { value, writable: true, enumerable: true, configurable: true });
    }
    return owner;
  }
}

function childOf<Key>(children: Map<Key, Blueprint>, key: Key, name: string): Blueprint {
  if (!children.has(key)) children.set(key, new Blueprint(name));
  return children.get(key)!;
}

export function isError(value: unknown): value is Error {
  return types.isNativeError(value) || Object.prototype.toString.call(value) === '[object DOMException]';
}

function sideEffect(name: string, effect: unknown, source: string, realm: Realm): Callable {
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
