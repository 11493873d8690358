import type { TestContext, TestResult } from '@jest/reporters';
import type { Config } from '@jest/types';
import { testFileMatcher } from '../../checks/testFileMatcher';
import { walk } from '../../disk/walk';
import { configsOnDisk } from '../internals/configOnDisk';

type Project = Pick<Config.ProjectConfig, 'displayName'>;

const keyOf = ({ displayName }: Project, testFile: string): string => `${displayName?.name ?? ''}\0${testFile}`;

/** Holds the test files that ran against those that the config selects, with no options laid over it. */
export async function ranAllSelected(
  rootDir: string,
  contexts: Set<TestContext>,
  results: TestResult[],
): Promise<boolean> {
  const ran = new Set(results.map((result) => keyOf(result, result.testFilePath)));
  // This settles the usual `jest some/path` without reading the config again.
  const known = [...contexts].flatMap(({ config, hasteFS }) => testsOf(config, hasteFS.getAllFiles()));
  if (known.some((key) => !ran.has(key))) return false;

  for await (const projects of configsOnDisk(rootDir)) {
    const selected = new Set(projects.flatMap((project) => testsOf(project, project.roots.flatMap(filesIn))));
    // One that leaves out a test file which ran is not the config of this run.
    if ([...ran].every((key) => selected.has(key))) return selected.size === ran.size;
  }
  return false;
}

function testsOf(project: Config.ProjectConfig, files: string[]): string[] {
  return files.filter(testFileMatcher(project)).map((file) => keyOf(project, file));
}

function filesIn(root: string): string[] {
  const found = walk(root, ({ entry }) => !/^(node_modules|\.git|\.hg|\.sl)$/.test(entry.name));
  return [...found].flatMap(({ path, entry }) => (entry.isFile() ? path : []));
}
