import { sameBytes, type Change } from '../model/change';
import { inFormOf } from '../text/fileForm';
import type { Output } from '../text/output';
import type { Chain } from './chain';
import { Overlay, type Files } from './files';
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
 * base, or move a file that another falls back on. This plans them in turn until all are content, as separate runs
 * would, and returns the changes that each answers for.
 */
export function reconcile(lanes: Lane[], files: Files, shared: boolean): { changes: Change[][]; isSettled: boolean } {
  const overlay = new Overlay(files);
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
      const { changes, home } = planCheck(chain, lane.output, overlay, inPlace) as Plan;
      homes.set(lane, home?.path);
      for (const change of changes) {
        overlay.changed.set(change.path, change.after);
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
