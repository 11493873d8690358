// jest-circus's tree of blocks and tests. It reads `children` afresh to run the tests, and again for their results.
import type { Circus } from '@jest/types';

type Node = Circus.TestEntry | Circus.DescribeBlock;

export function fullName({ name, parent }: Node): string {
  return parent?.parent ? `${fullName(parent)} ${name}` : name;
}

/** A test's own title, then those of the blocks around it. */
export function titlesOf({ name, parent }: Node): string[] {
  return parent?.parent ? [name, ...titlesOf(parent)] : [name];
}

export function willRun(
  { mode }: Circus.TestEntry,
  name: string,
  { hasFocusedTests, testNamePattern }: Circus.State,
): boolean {
  return (hasFocusedTests ? mode === 'only' : !mode) && (testNamePattern?.test(name) ?? true);
}

/** Takes the other tests out. If that leaves none, one of them stays as a skipped test with this title. */
export function keepOnly(root: Circus.DescribeBlock, kept: Set<Circus.TestEntry>, placeholder: string): void {
  let dropped: Circus.TestEntry | undefined;
  const stays = (node: Node): boolean => {
    if (node.type === 'describeBlock') return (node.children = node.children.filter(stays)).length > 0;
    if (!kept.has(node)) dropped = node;
    return kept.has(node);
  };
  if (stays(root) || !dropped) return;
  root.children.push({ ...dropped, name: placeholder, parent: root, mode: 'skip', concurrent: false });
}
