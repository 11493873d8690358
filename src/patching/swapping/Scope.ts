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
