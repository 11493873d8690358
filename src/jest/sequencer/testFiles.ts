import type { Test, TestContext } from '@jest/reporters';
import { testFileMatcher } from '../../checks/testFileMatcher';
import { readFile } from '../../disk/read';
import { quietly } from '../../disk/write';
import { isInstalled } from '../../model/paths';
import { MENTIONS_US } from './schedule';

/** Every test file of these projects, whatever this run has picked. */
export function allTestFiles(contexts: readonly TestContext[]): Test[] {
  return contexts.flatMap((context) => {
    const paths = context.hasteFS.getAllFiles().filter(testFileMatcher(context.config));
    return paths.map((path) => ({ context, path }));
  });
}

/** Makes a test for whether a file that has never run here names us, itself or in a module of the project. */
export function mentionFinder(): (test: Test) => boolean {
  const innocent = new Map<TestContext, Set<string>>();
  return ({ context, path }) => {
    const cleared = innocent.get(context) ?? new Set<string>();
    innocent.set(context, cleared);
    const reached = new Set([path]);
    for (const file of reached) {
      if (cleared.has(file)) continue;
      if (MENTIONS_US.test(readFile(file)?.toString() ?? '')) return true;
      for (const name of context.hasteFS.getDependencies(file) ?? []) {
        quietly(() => {
          const module =
            context.resolver.resolveStubModuleName(file, name, {}) ?? context.resolver.resolveModule(file, name, {});
          if (!isInstalled(module) && context.hasteFS.exists(module)) reached.add(module);
        });
      }
    }
    for (const file of reached) cleared.add(file);
    return false;
  };
}
