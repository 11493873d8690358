import path from 'node:path';
import type { Test, TestContext } from '@jest/reporters';
import type { Config } from '@jest/types';
import { readFile, realPath } from '../../disk/read';
import { quietly } from '../../disk/write';
import { relativeTo } from '../../model/paths';
import type { Share } from '../../scheduling/partition';
import { select, type Selection } from '../../scheduling/selection';
import { digest } from '../../text/digest';
import { changedFiles } from '../internals/jestPackages';
import { testFileKey } from '../testFileKey';
import { loadDependencies, Stamper } from './knowledge';
import { allTestFiles, mentionFinder } from './testFiles';

/**
 * The test files that use a changed file without importing it, so that Jest has not `picked` them. One that comes with
 * no selection runs whole.
 */
export async function relatedTests(
  config: Config.GlobalConfig,
  contexts: readonly TestContext[],
  picked: Test[],
): Promise<Map<Test, Selection | undefined>> {
  const keyOf = (test: Test): string => testFileKey(test.context.config, test.path);
  const taken = new Set(picked.map(keyOf));
  const others = allTestFiles(contexts).filter((test) => !taken.has(keyOf(test)));
  const known = new Map(others.map((test) => [test, loadDependencies(test.context.config, test.path)]));
  const mentionsUs = mentionFinder();
  const candidates = others.filter((test) => known.get(test) ?? mentionsUs(test));

  const related = new Map<Test, Selection | undefined>();
  const changed =
    candidates.length > 0
      ? await changedIn(
          config,
          contexts,
          [...known.values()].flatMap((own) => own?.bases ?? []),
        )
      : [];
  for (const test of changed.length > 0 ? candidates : []) {
    const dependencies = known.get(test);
    const selection = dependencies
      ? select(dependencies, changed, new Stamper(dependencies.digests).stampOf, textOf)
      : 'all';
    if (selection !== 'none') related.set(test, selection === 'all' ? undefined : selection);
  }
  return related;
}

export function isInShard({ context, path: file }: Test, { index, count }: Share): boolean {
  return parseInt(digest(relativeTo(context.config.rootDir, file)).slice(0, 8), 16) % count === index;
}

function textOf(file: string): string {
  let text = '';
  quietly(() => (text = readFile(file)?.toString() ?? ''));
  return text;
}

async function changedIn(
  config: Config.GlobalConfig,
  contexts: readonly TestContext[],
  bases: string[],
): Promise<string[]> {
  // Cases often lie outside `roots`, so that Jest does not take them for modules.
  const roots = contexts.flatMap((context) => [context.config.rootDir, ...context.config.roots]);
  const folders = [...new Set([...roots, ...bases.map((base) => realPath(base))])];
  const outermost = folders.filter((folder) => !folders.some((other) => folder.startsWith(other + path.sep)));
  const files = config.onlyChanged
    ? await changedFiles(config, outermost)
    : config.nonFlagArgs.map((file) => path.resolve(file));
  // Git names a file by where it really is, and a test may reach its cases through a symlink.
  const linked = bases.map((base) => [realPath(base), base] as const).filter(([real, base]) => real !== base);
  return files.flatMap((file) => [
    file,
    ...linked.flatMap(([real, base]) => (file.startsWith(real + path.sep) ? base + file.slice(real.length) : [])),
  ]);
}
