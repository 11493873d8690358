import { types } from 'node:util';
import { describeValue, MalformedCaseError, RemasterError, unsupported } from '../model/errors';
import { isReference, originals, overlay, type Callable, type Undo } from '../sandbox/overlay';
import type { Realm } from '../sandbox/Realm';
import { plural } from '../text/strings';

/** The steps of an `attr` that say what a call does. */
export const OUTCOMES = ['returnValue', 'resolvedValue', 'rejectedValue', 'sideEffect'] as const;
type CallOutcome = (typeof OUTCOMES)[number];

export function isOutcome(step: string | undefined): step is CallOutcome {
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
  private outcome?: CallOutcome;
  private readonly results = new Map<CallOutcome, MockTree>();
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

  private implementation(outcome: CallOutcome, tools: MockTools): Callable {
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

export function isThrowable(value: unknown): value is Error {
  return types.isNativeError(value) || Object.prototype.toString.call(value) === '[object DOMException]';
}

/** The implementation of a mock whose `sideEffect` is `effect`. */
export function sideEffect(name: string, effect: unknown, source: string, realm: Realm): Callable {
  if (typeof effect === 'function') return effect as Callable;
  if (isThrowable(effect)) {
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
    if (isThrowable(item)) throw item;
    return item;
  });
}

/** What a mock needs to know when code has kept a part of it. */
interface Timeline {
  /** The mock of the same target in the case that the calling code belongs to. */
  runningMock(): CaseMock | undefined;
  /** Whether the calling code may still have this case's answers, though the case is over. */
  mayUseEndedCase(): boolean;
}

/** What one target is in one case. */
export class CaseMock {
  /** The mock, or the constant. */
  value: unknown;
  /** Once the callback has it, `value` stays. */
  isHandedOut = false;
  /** An object of its own, since a notice asks for it later and must not keep the calls alive. */
  readonly usage = { isUsed: false };
  readonly memberNames: readonly string[];
  private readonly nested = new Map<string, JestMock>();
  private readonly driven = new Set<JestMock>();

  constructor(
    tree: MockTree,
    readonly isConstant: boolean,
    private readonly tools: MockTools,
    private readonly timeline: Timeline,
  ) {
    const makeMock = (name: string): JestMock =>
      name === tree.name ? tools.makeMock(name) : this.nest(name, tools.makeMock(name));
    this.memberNames = tree.memberNames;
    this.value = tree.build({ realm: tools.realm, makeMock });
  }

  /** Whether it changes something that all code shares, so that no other case can run beside it. */
  get isExclusive(): boolean {
    return this.isConstant || this.driven.size > 0;
  }

  /** Takes over a mock of the test's own. The first one becomes the case's mock, and any further one calls that. */
  drive(own: JestMock): Undo[] {
    if (own === this.value || this.driven.has(own)) return [];
    const mock = this.value as JestMock;
    const isAdopted = this.driven.size === 0 && !this.isHandedOut;
    this.driven.add(own);
    if (isAdopted) this.value = own;

    const forward: Callable = function (...args) {
      return mock.apply(this, args);
    };
    const undos = [borrow(own, isAdopted ? (mock.getMockImplementation() ?? (() => undefined)) : forward)];
    for (const key of this.memberNames) {
      const member: unknown = Reflect.get(mock, key);
      undos.push(overlay({ holder: own, key }, () => ((this.usage.isUsed = true), member)));
    }
    return undos;
  }

  /** Counts the calls that passed no stand-in: those of the test's own mock, and those through `ctx`. */
  noteCalls(): void {
    if (!this.isConstant && (this.value as JestMock).mock.calls.length > 0) this.usage.isUsed = true;
  }

  /** Code may keep a client that it built in one case, as `client ??= new Client()` does, and use it in the next. */
  private nest(name: string, mock: JestMock): JestMock {
    this.nested.set(name, mock);
    const callee = this.tools.realm.expose((): JestMock => {
      const running = this.timeline.runningMock();
      if (running?.nested.has(name)) return ((running.usage.isUsed = true), running.nested.get(name)!);
      if (this.timeline.mayUseEndedCase()) return mock;
      throw new RemasterError(
        `${name} is a mock of a case that has ended, and no running case configures it. The code under test has ` +
          'kept it, as `client ??= new Client()` does.\n\nRun this code inside patcher.mock, or make it drop what ' +
          'it kept, as a new require after jest.resetModules() does.',
      );
    });
    const proxy: JestMock = new Proxy(mock, {
      apply: (_, self, args) => Reflect.apply(callee(), self, args),
      construct(_, args, asked) {
        const Class = callee();
        return Reflect.construct(Class, args, asked === proxy ? Class : asked) as object;
      },
    });
    return proxy;
  }
}

/** The part of a `jest.fn` that patches use. */
export interface JestMock extends Callable {
  mock: { calls: unknown[] };
  mockClear(): unknown;
  mockName(name: string): unknown;
  getMockImplementation(): Callable | undefined;
  mockImplementation(implementation: Callable | undefined): unknown;
  withImplementation(implementation: Callable, during: () => unknown): unknown;
}

/** A stand-in passes for a mock while a case runs, and is none. */
export function isJestMock(value: unknown): value is JestMock {
  return typeof value === 'function' && !originals.has(value) && Reflect.get(value, '_isMockFunction') === true;
}

/** Sets aside a mock's calls, implementation and `…Once` queue. Gives the function that puts them back. */
function borrow(mock: JestMock, implementation: Callable): () => void {
  const [state, before] = [mock.mock, mock.getMockImplementation()];
  mock.mockClear();
  // Only `withImplementation` can save the queue. It restores when its callback's promise says so: ours, at once.
  let giveBack: (() => void) | undefined;
  mock.withImplementation(implementation, () => ({ then: (restore: () => void) => (giveBack = restore) }));
  if (mock.getMockImplementation() !== implementation) {
    throw unsupported("PatchRegistry cannot drive a mock of the test's own", 'Remove that mock');
  }
  return () => {
    giveBack?.();
    // After a reset in between, that went to a record which Jest has dropped.
    if (mock.getMockImplementation() !== before) mock.mockImplementation(before);
    mock.mock = state;
  };
}
