import path from 'node:path';
import { sameBytes, type Change } from '../../model/change';
import { NO_BYTES } from '../../text/encoding';
import { chainsOf, type Matrix } from './families';
import { fewestFiles, resolve } from './fewestFiles';

/** Families of one shape have one answer, and a suite has few shapes. */
export type Solutions = Map<string, ReturnType<typeof fewestFiles>>;

/**
 * The changes that turn a family into the fewest files. Texts are the same only if their bytes are, since the checks
 * may be `exact`. Deletions come last, so that no text is ever without a file.
 */
export function planFamily(
  folder: string,
  base: string,
  files: Map<string, Buffer>,
  matrix: Matrix,
  solutions: Solutions = new Map(),
): { changes: Change[]; isProven: boolean } {
  const chains = chainsOf(base, matrix);
  const names = [...new Set(chains.flat())];
  const slots = new Map(names.map((name, index) => [name, String(index)]));
  const texts = [NO_BYTES];
  const numberOf = (bytes: Buffer): number => {
    const known = texts.findIndex((text) => text.equals(bytes));
    return known < 0 ? texts.push(bytes) - 1 : known;
  };
  const current = new Map(
    names.flatMap((name) => (files.has(name) ? [[slots.get(name)!, numberOf(files.get(name)!)] as const] : [])),
  );

  const shape = JSON.stringify([...current]);
  if (!solutions.has(shape)) {
    const needs = chains.map((chain) => {
      const names = chain.map((name) => slots.get(name)!);
      return { names, text: resolve(names, current).text };
    });
    solutions.set(shape, fewestFiles(needs, current));
  }
  const { layout, isProven } = solutions.get(shape)!;

  const changes = names.flatMap((name): Change[] => {
    const text = layout.get(slots.get(name)!);
    const [before, after] = [files.get(name) ?? null, text === undefined ? null : texts[text]!];
    const reason = before === null ? 'missing' : after === null ? 'surplus' : 'mismatch';
    return sameBytes(before, after) ? [] : [{ path: path.join(folder, name), before, after, reason, exact: true }];
  });
  const rank = ({ before, after }: Change): number => (before === null ? 0 : after === null ? 2 : 1);
  return { changes: changes.sort((a, b) => rank(a) - rank(b)), isProven };
}
