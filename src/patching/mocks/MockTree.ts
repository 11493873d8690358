import { describeValue, RemasterError } from '../../model/errors';
import { isReference, type Callable } from '../../sandbox/originals';
import type { Realm } from '../../sandbox/Realm';
import type { JestMock } from './JestMock';
import { sideEffect } from './sideEffect';

/** The steps of an `attr` that say what a call does. */
export const OUTCOMES = ['returnValue', 'resolvedValue', 'rejectedValue', 'sideEffect'] as const;
type Outcome = (typeof OUTCOMES)[number];

export function isOutcome(step: string | undefined): step is Outcome {
  return (OUTCOMES as readonly unknown[]).includes(step);
}

/** One value and where it goes. */
export interface Setting {
  steps: readonly string[];
  /** Left out to build the mocks along the path and no more. */
  given?: { value: unknown };
  /** For messages: "the file cases/a/salt.json", or "addPatch". */
  source: string;
}

export interface MockTools {
  realm: Realm;
  makeMock: (name: string) => JestMock;
}

/** All the settings of one target in one case, as a tree, from which its mocks are built. */
export class MockTree {
  private given?: Setting['given'];
  private source = '';
  private outcome?: Outcome;
  private readonly results = new Map<Outcome, MockTree>();
  private readonly members = new Map<string, MockTree>();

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
  build(tools: MockTools): unknown {
    if (this.given) return this.withMembers(this.given.value, tools);
    const mock = tools.makeMock(this.name);
    if (this.outcome) mock.mockImplementation(this.implementation(this.outcome, tools));
    return this.withMembers(mock, tools);
  }

  /** The properties that the target's mock itself is given. */
  get memberNames(): string[] {
    return [...this.members.keys()];
  }

  private implementation(outcome: Outcome, tools: MockTools): Callable {
    const { realm } = tools;
    const result = this.results.get(outcome)!;
    if (outcome === 'sideEffect') return sideEffect(this.name, result.given!.value, result.source, realm);
    const value = result.buildResult(tools);
    if (outcome === 'returnValue') return () => value;
    // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- the reason is the test's choice
    return () => (outcome === 'resolvedValue' ? realm.Promise.resolve(value) : realm.Promise.reject(value));
  }

  private buildResult(tools: MockTools): unknown {
    if (this.given?.value === undefined && this.results.size === 0) {
      return this.members.size > 0 ? this.withMembers(tools.realm.object({}), tools) : undefined;
    }
    return this.build(tools);
  }

  private withMembers(owner: unknown, tools: MockTools): unknown {
    if (this.members.size === 0) return owner;
    if (!isReference(owner) || !Object.isExtensible(owner)) {
      throw new RemasterError(
        `${this.source} makes ${this.name} ${describeValue(owner)}, so another attr cannot give it the property ` +
          `"${this.memberNames[0]}". Change one of the two.`,
      );
    }
    for (const [key, member] of this.members) {
      const value = member.build(tools);
      // Assigning would fail for a function's `name` and `length`.
      Reflect.defineProperty(owner, key, { value, writable: true, enumerable: true, configurable: true });
    }
    return owner;
  }
}

function childOf<Key>(children: Map<Key, MockTree>, key: Key, name: string): MockTree {
  if (!children.has(key)) children.set(key, new MockTree(name));
  return children.get(key)!;
}
