import { sameBytes, type Change } from '../model/change';
import { inFormOf } from '../text/encoding';
import type { Output } from '../text/output';
import type { Chain, Files } from './chain';
import { planCheck, type Plan } from './planCheck';

/** One environment's check of a base. */
export interface Lane {
  chain: Chain;
  /** From `Output.ofFile`, so planning it never waits. */
  output: Output;
  /** It wanted changes of its own. */
  isChanging: boolean;
}

/**
 * One run may check a base under several dimensions. Each was planned alone, and together they could all create the
 * base, or move a file that another falls back on. This plans them in turn until all agree, as separate runs
 * would, and returns the changes that each answers for.
 */
export function reconcile(lanes: Lane[], files: Files, shared: boolean): { changes: Change[][]; isSettled: boolean } {
  const planned = new PlannedFiles(files);
  const latest = new Map<string, { lane: Lane; change: Change }>();
  const homes = new Map<Lane, string | undefined>();
  // A short chain goes first: a longer one may rest on its files, and never the other way round.
  const ordered = lanes.toSorted((a, b) => a.chain.links.length - b.chain.links.length);
  // A check with no overrides has only its base, so no other may create that.
  const reserved = new Set(lanes.flatMap(({ chain }) => (chain.links.length === 1 ? chain.base : [])));
  let isSettled = false;
  for (let round = 0; !isSettled && round <= lanes.length; round++) {
    isSettled = true;
    for (const lane of ordered) {
      const inPlace = shared && round === 0 && lane.isChanging && lane.chain.links.some(({ path }) => files.read(path));
      const chain = reserved.has(lane.chain.start) ? { ...lane.chain, start: lane.chain.links[0].path } : lane.chain;
      const { changes, home } = planCheck(chain, lane.output, planned, inPlace) as Plan;
      homes.set(lane, home?.path);
      for (const change of changes) {
        planned.changed.set(change.path, change.after);
        const before = files.read(change.path);
        const after = change.after && inFormOf(change.after, before, lane.output.exact);
        latest.set(change.path, { lane, change: { ...change, before, after } });
        isSettled = false;
      }
    }
  }
  const net = [...latest.values()].filter(({ change }) => !sameBytes(change.before, change.after));
  const changes = lanes.map((lane) => {
    const own = net.filter((item) => item.lane === lane || (lane.isChanging && item.change.path === homes.get(lane)));
    return own.map(({ change }) => change);
  });
  return { changes, isSettled };
}

/** The files as they would be after some changes. */
class PlannedFiles implements Files {
  readonly changed = new Map<string, Buffer | null>();

  constructor(private readonly below: Files) {}

  read(path: string): Buffer | null {
    return this.changed.has(path) ? this.changed.get(path)! : this.below.read(path);
  }

  startingWith(prefix: string): string[] {
    return [...this.below.startingWith(prefix), ...[...this.changed.keys()].filter((path) => path.startsWith(prefix))];
  }

  leadsTo(path: string, target: string): boolean {
    return this.below.leadsTo(path, target);
  }
}
