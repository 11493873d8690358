import type { Callable } from '../sandbox/originals';
import { overlay, type Undo } from '../sandbox/overlay';
import type { Realm } from '../sandbox/Realm';
import type { Blueprint } from './Blueprint';
import type { JestMock, ModuleSystem } from './ModuleSystem';

/** What one target is in one case. */
export class Patch {
  /** The mock, or the constant. */
  value: unknown;
  /** Once the callback has it, `value` stays. */
  isHandedOut = false;
  readonly memberNames: readonly string[];
  private readonly nested = new Map<string, JestMock>();
  private readonly driven = new Set<JestMock>();

  constructor(
    blueprint: Blueprint,
    readonly isConstant: boolean,
    { realm, modules }: { realm: Realm; modules: ModuleSystem },
    private readonly current: () => Patch | undefined,
  ) {
    const makeMock = (name: string): JestMock => {
      const mock = modules.makeMock();
      mock.mockName(name);
      return name === blueprint.name ? mock : this.nest(name, mock);
    };
    this.memberNames = blueprint.memberNames;
    this.value = blueprint.build({ realm, makeMock });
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
      undos.push(overlay({ holder: own, key }, () => member));
    }
    return undos;
  }

  /** Code may keep a client that it built in one case, as `client ??= new Client()` does, and use it in the next. */
  private nest(name: string, mock: JestMock): JestMock {
    this.nested.set(name, mock);
    return new Proxy(mock, {
      apply: (_, self, args) => Reflect.apply(this.current()?.nested.get(name) ?? mock, self, args),
    });
  }
}

/** Sets aside a mock's calls, implementation and `…Once` queue until the undo. */
function borrow(mock: JestMock, implementation: Callable): Undo {
  const [state, before] = [mock.mock, mock.getMockImplementation()];
  mock.mockClear();
  // Only `withImplementation` can save the queue. It restores when its callback's promise says so: ours, at once.
  let giveBack: Undo | undefined;
  mock.withImplementation(implementation, () => ({ then: (restore: Undo) => (giveBack = restore) }));
  return () => {
    giveBack?.();
    // After a reset in between, that went to a record which Jest has dropped.
    if (mock.getMockImplementation() !== before) mock.mockImplementation(before);
    mock.mock = state;
  };
}
