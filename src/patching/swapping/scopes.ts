import { AsyncLocalStorage } from 'node:async_hooks';
import type { Attempt } from '../../sandbox/Attempt';
import type { Undo } from '../../sandbox/overlay';
import type { Site } from '../../sandbox/Realm';

let clock = 0;

/** The span of one `mock` call. */
export class Scope {
  readonly undos: Undo[] = [];
  readonly openedAt = ++clock;
  closedAt = Infinity;
  /** Its test ended first. The callback may still be running, and must not reach a later case's mocks. */
  isAbandoned = false;
  /** A module has kept something of this case while it loaded. */
  wasKept = false;

  constructor(
    readonly parent: Scope | undefined,
    readonly attempt: Attempt | undefined,
    readonly site: Site,
  ) {}

  get isOpen(): boolean {
    return this.closedAt === Infinity;
  }

  close(): void {
    this.closedAt = ++clock;
    for (const undo of this.undos.splice(0).reverse()) undo();
  }

  isWithin(other: Scope): boolean {
    return this === other || (this.parent?.isWithin(other) ?? false);
  }
}

/** Knows which `mock` call any code belongs to. */
export class OpenScopes {
  readonly all = new Set<Scope>();
  /** For an error that belongs to no one call. */
  latestSite?: Site;
  private readonly storage = new AsyncLocalStorage<Scope>();

  constructor(private readonly attemptOfCaller: () => Attempt | undefined) {}

  run<T>(site: Site, action: (scope: Scope) => T): T {
    let parent = this.storage.getStore();
    while (parent && !parent.isOpen) parent = parent.parent;
    const scope = new Scope(parent, this.attemptOfCaller(), site);
    this.all.add(scope);
    this.latestSite = site;
    return this.storage.run(scope, action, scope);
  }

  close(scope: Scope): void {
    if (this.all.delete(scope)) scope.close();
  }

  /** The open scopes that run beside this one, and neither around it nor inside it. */
  rivalsOf(scope: Scope): Scope[] {
    return [...this.all].filter((other) => !scope.isWithin(other) && !other.isWithin(scope));
  }

  /** The innermost scope of the calling code that `accepts`. */
  find(accepts: (scope: Scope) => boolean): Scope | 'unclear' | undefined {
    const origin = this.storage.getStore();
    let around: Scope | undefined;
    for (let scope = origin; scope; scope = scope.parent) {
      if (!scope.isOpen && !scope.isAbandoned) continue;
      if (accepts(scope)) return scope;
      around ??= scope;
    }
    if (this.all.size === 0) return undefined;

    // A server or a queue that was started earlier does the case's work outside its async context.
    const attempt = this.attemptOfCaller();
    const isCandidate = (scope: Scope): boolean =>
      around ? scope.isWithin(around) : !attempt || attempt.hasEnded || (scope.attempt ?? attempt) === attempt;
    const candidates = [...this.all].filter((scope) => accepts(scope) && isCandidate(scope));
    const innermost = candidates.at(-1);
    if (!innermost) return undefined;
    const ranBeside = origin && !origin.isOpen && innermost.openedAt < origin.closedAt;
    return ranBeside || !candidates.every((scope) => innermost.isWithin(scope)) ? 'unclear' : innermost;
  }

  dispose(): void {
    for (const scope of [...this.all].reverse()) this.close(scope);
    // Each store in use adds to the cost of every promise in the process.
    this.storage.disable();
  }
}
