// Under `--onlyChanged` and its kin, Jest picks the test files that import a changed file. This adds those that use one.
import path from 'node:path';
import type { Test, TestContext } from '@jest/reporters';
import type { Config } from '@jest/types';
import { git, repositoryOf } from '../../disk/git';
import { realPathOrSame, stampOf } from '../../disk/read';
import { proveWatching } from '../../disk/watchReads';
import { ancestorsOf, isWithin, pathOfId, relativeTo } from '../../model/paths';
import type { CaseList } from '../../scheduling/Cases';
import type { Share } from '../../scheduling/partition';
import { select, type Selection } from '../../scheduling/selection';
import { digest } from '../../text/digest';
import { visible } from '../../text/strings';
import { allTestFiles, importWalker } from '../fileMap';
import { changedFiles } from '../internals/jestPackages';
import { testFileKey } from '../mailbox';
import { CachedDisk, loadKnowledge } from './knowledge';
import { MENTIONS_US } from './schedule';

interface Changes {
  files: string[];
  /** The cases that version control cannot speak for. */
  untracked: (list: CaseList) => string[];
  /** Why the changes may be others than these. */
  doubt?: string;
}

/** The test files to run beside those that Jest has `picked`. One that comes with no selection runs whole. */
export async function relatedTests(
  config: Config.GlobalConfig,
  contexts: readonly TestContext[],
  picked: Test[],
): Promise<Map<Test, Selection | undefined>> {
  const keyOf = (test: Test): string => testFileKey(test.context.config, test.path);
  const taken = new Set(picked.map(keyOf));
  const others = allTestFiles(contexts).filter((test) => !taken.has(keyOf(test)));
  const known = new Map(others.map((test) => [test, loadKnowledge(test.context.config, test.path)]));
  const mentionsUs = mentionFinder(contexts);
  const ours = others.filter((test) => known.get(test) ?? mentionsUs(test));
  const candidates = await filtered(config, ours);
  const related = new Map<Test, Selection | undefined>();
  if (candidates.length === 0) return related;

  const given: Changes = { files: config.nonFlagArgs.map((file) => path.resolve(file)), untracked: () => [] };
  const changes = config.onlyChanged ? await changesIn(config, contexts) : given;
  const doubt = changes.doubt ?? (await proveWatching());
  if (doubt) say(`Every test file with golden checks runs whole, since ${doubt}.`);

  for (const test of candidates) {
    const own = known.get(test);
    if (!own || doubt || own.node !== process.version) {
      related.set(test, undefined);
      continue;
    }
    const untracked = own.lists.flatMap((list) => {
      const inputs = changes.untracked(list);
      const folder = relativeTo(config.rootDir, list.base);
      if (inputs.length > 0) say(`Cases in ${folder} always run, since this repository does not track them.`);
      return inputs;
    });
    // Git names a file by where it really is, and a test may reach its cases through a symlink.
    const linked = own.lists.flatMap(({ base }) => {
      const real = realPathOrSame(base) + path.sep;
      return changes.files.flatMap((file) => (file.startsWith(real) ? path.join(base, file.slice(real.length)) : []));
    });
    const changed = [...new Set([...changes.files, ...linked, ...untracked])];
    const selection = select(own, changed, new CachedDisk(own.digests));
    if (selection !== 'none') related.set(test, selection === 'all' ? undefined : selection);
  }
  return related;
}

/** Makes a test for whether a file that has never run here names us, itself or in a module of the project. */
export function mentionFinder(contexts: readonly TestContext[]): (test: Test) => boolean {
  const modulesOf = importWalker(contexts);
  return (test) => modulesOf([test.path]).some(({ text }) => MENTIONS_US.test(text));
}

export function isInShard({ context, path: file }: Test, { index, count }: Share): boolean {
  return parseInt(digest(relativeTo(context.config.rootDir, file)).slice(0, 8), 16) % count === index;
}

/** Jest has applied `--filter` to its own picks, and has called its `setup`. */
async function filtered({ filter, skipFilter }: Config.GlobalConfig, tests: Test[]): Promise<Test[]> {
  if (!filter || skipFilter || tests.length === 0) return tests;
  const apply = require(filter) as (paths: string[]) => Promise<{ filtered: string[] }>;
  const kept = new Set((await apply(tests.map(({ path }) => path))).filtered);
  return tests.filter((test) => kept.has(test.path));
}

async function changesIn(config: Config.GlobalConfig, contexts: readonly TestContext[]): Promise<Changes> {
  const roots = contexts.flatMap((context) => [context.config.rootDir, ...context.config.roots]);
  const folders = [...new Set(roots.map((root) => repositoryOf(root) ?? root))];
  const answers = [];
  for (const folder of folders) answers.push(await changedFiles(config, folder));
  const files = answers.flatMap((answer) => answer.files);
  const quoted = files.find((file) => file.endsWith('"'));
  const otherRepositories = answers.flatMap((answer) => answer.otherRepositories);

  // Git lists nothing that is ignored, in a submodule or outside the repository.
  const untracked = ({ base, ids }: CaseList): string[] => {
    const real = realPathOrSame(base);
    if (otherRepositories.some((top) => isWithin(top, real))) return [];
    const args = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
    const names = folders.includes(repositoryOf(real)!) ? git(real, args)?.toString().split('\0') : [];
    const listed = new Set(names?.flatMap((name) => [...ancestorsOf(`/${name}`, path.posix), `/${name}`]));
    const isListed = (id: string): boolean => listed.has(`/${id}`.normalize()) || listed.has(`/${id}`);
    const isSubmodule = (id: string): boolean => stampOf(pathOfId(real, `${id}/.git`)) !== '';
    return ids.flatMap((id) => (isListed(id) && !isSubmodule(id) ? [] : pathOfId(base, id)));
  };
  return { files, untracked, doubt: quoted && `git has escaped the name of the changed file ${path.basename(quoted)}` };
}

export function say(line: string): void {
  process.stderr.write(`jest-remaster: ${visible(line)}\n`);
}
