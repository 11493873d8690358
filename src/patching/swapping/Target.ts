import { isReference, originalOf, type PropertyView, type Slot, type Undo } from '../../sandbox/overlay';
import type { Realm } from '../../sandbox/Realm';
import type { Place } from '../../sandbox/Surroundings';
import { isJestMock, type CaseMock, type JestMock } from '../mocks';
import type { TargetAddress } from './address';
import type { ModuleSystem } from './ModuleSystem';
import { KEPT_WHILE_LOADING, overlap } from './refusals';
import type { OpenScopes, Scope } from './scopes';
import { standIn, type StandInHost } from './standIns';

/** What all the targets of one test file share. */
export interface Sandbox {
  realm: Realm;
  place: Place;
  modules: ModuleSystem;
  scopes: OpenScopes;
  /** Run when the test file ends. */
  endings: Undo[];
}

/** What code gets for one export or global, for as long as the test file runs. Every registry that names it shares this. */
export class Target implements StandInHost {
  isMocked = false;
  isConstant = false;
  /** A module holds what it was at some time, and has to be loaded afresh. */
  needsReload = false;
  readonly properties = new Set<string>();
  private readonly mocks = new WeakMap<Scope, CaseMock>();
  private readonly standIns = new WeakMap<object, object>();
  private readonly undosOfLastScope: Undo[] = [];
  private isReadForTest = false;

  constructor(
    readonly address: TargetAddress,
    private readonly sandbox: Sandbox,
  ) {}

  /** The name of the export, unless the target lies deeper. */
  get exportName(): string | undefined {
    return this.address.path.length === 1 ? this.address.path[0] : undefined;
  }

  /** Whether any open scope has it in place. */
  get isPatched(): boolean {
    for (const scope of this.sandbox.scopes.all) if (this.mocks.has(scope)) return true;
    return false;
  }

  readonly view: PropertyView = (real) => {
    if (this.isConstant) {
      this.noteKept();
      const mock = this.runningMock();
      if (mock?.isConstant) return ((mock.usage.isUsed = true), mock.value);
    }
    // A mock of the test's own is driven, and stays where it is.
    if (!this.isMocked || !isReference(real) || isJestMock(real)) return real;
    if (real === this.standIns.get(originalOf(real) as object)) return real;
    if (!this.standIns.has(real)) this.standIns.set(real, standIn(real, this));
    return this.standIns.get(real);
  };

  /** For a property that Jest reads too, such as `crypto.createHash`, from which it makes its cache keys. */
  readonly sharedView: PropertyView = (real) =>
    this.isReadForTest || !this.sandbox.modules.isReadByJest(this.sharedView) ? this.view(real) : real;

  /** For an environment variable. A program may set its own, as in `process.env.STAGE ??= 'dev'`, for the rest of the case. */
  readonly variableView: PropertyView = Object.assign((real: unknown) => this.view(real), {
    takes: (value: unknown): boolean => {
      const mock = this.runningMock();
      if (mock?.isConstant) mock.value = value;
      return mock?.isConstant ?? false;
    },
  });

  open(scope: Scope, mock: CaseMock): void {
    const rivals = this.rivalMocks(scope);
    if (rivals.some(({ isExclusive }) => isExclusive) || (mock.isConstant && rivals.length > 0)) {
      throw overlap(this.address, "a constant, or a mock of the test's own, can serve only one case at a time");
    }
    this.mocks.set(scope, mock);
    scope.undos.push(() => {
      if (this.rivalMocks(scope).length > 0 || this.isPatchedAround(scope)) return;
      for (const undo of this.undosOfLastScope.splice(0).reverse()) undo();
    });
  }

  /** For what serves overlapping cases too, and so stays until the last of them has ended. */
  afterLastScope(undo: Undo): void {
    this.undosOfLastScope.push(undo);
  }

  drive(scope: Scope, own: JestMock): void {
    if (this.rivalMocks(scope).length > 0) {
      throw overlap(this.address, "a mock of the test's own can serve only one case at a time");
    }
    scope.undos.push(...this.mockIn(scope).drive(own));
  }

  mockIn(scope: Scope): CaseMock {
    return this.mocks.get(scope)!;
  }

  /** Reads a property as the test would, which saves asking who is reading. */
  read({ holder, key }: Slot): unknown {
    const before = this.isReadForTest;
    this.isReadForTest = true;
    try {
      return Reflect.get(holder, key);
    } finally {
      this.isReadForTest = before;
    }
  }

  /** What the property would hold if the scope did not patch this target. */
  valueWithout(scope: Scope, slot: Slot): unknown {
    const mock = this.mockIn(scope);
    this.mocks.delete(scope);
    try {
      return originalOf(this.read(slot));
    } finally {
      this.mocks.set(scope, mock);
    }
  }

  /** The scope whose mock the calling code should see. */
  runningScope(): Scope | undefined {
    const { scopes, realm } = this.sandbox;
    const scope = scopes.find((scope) => this.mocks.has(scope));
    if (scope !== 'unclear') return scope;
    const reason = 'it was used from code that belongs to none of the running ones, such as a shared server';
    throw realm.adopt(overlap(this.address, reason), () => scopes.latestSite!);
  }

  runningMock(): CaseMock | undefined {
    const scope = this.runningScope();
    return scope && this.mocks.get(scope);
  }

  /** Whether an `attr` gives the running case's mock this property. */
  hasMember(key: string | symbol): boolean {
    return this.runningMock()?.memberNames.includes(key as string) ?? false;
  }

  replacement(): unknown {
    return this.runningMock()?.value;
  }

  noteUse(): void {
    this.noteKept();
    const mock = this.runningMock();
    if (mock) mock.usage.isUsed = true;
  }

  /** A module that uses a target as it loads, as in `const client = new Client()`, is good for that case only. */
  noteKept(): void {
    const { modules, scopes, realm } = this.sandbox;
    if (!modules.reloader.markLoading()) return;
    this.needsReload = true;
    const scope = this.runningScope();
    if (!scope) return;
    scope.wasKept = true;
    if (scopes.rivalsOf(scope).length > 0)
      throw realm.adopt(overlap(this.address, KEPT_WHILE_LOADING), () => scope.site);
  }

  private rivalMocks(scope: Scope): CaseMock[] {
    return this.sandbox.scopes.rivalsOf(scope).flatMap((rival) => this.mocks.get(rival) ?? []);
  }

  private isPatchedAround({ parent }: Scope): boolean {
    return parent !== undefined && ((parent.isOpen && this.mocks.has(parent)) || this.isPatchedAround(parent));
  }
}
