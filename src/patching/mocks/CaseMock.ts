import { RemasterError } from '../../model/errors';
import type { Callable } from '../../sandbox/originals';
import { overlay, type Undo } from '../../sandbox/overlay';
import { borrow, type JestMock } from './JestMock';
import type { MockTools, MockTree } from './MockTree';

/** What a mock needs to know when code has kept a part of it. */
export interface Timeline {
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
