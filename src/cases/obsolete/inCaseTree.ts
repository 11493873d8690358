import path from 'node:path';
import { groupBy } from '../../model/groupBy';
import {
  EXPECTED_NAME,
  foldName,
  isWithin,
  pathOfId,
  relativeTo,
  splitExtension,
  TELLING_SUFFIX,
} from '../../model/paths';
import type { TestFileOutcome } from '../../model/run';
import type { Discovery } from '../../model/usage';
import { escapeRegExp } from '../../text/escapeRegExp';
import { inputMatcher } from '../../text/globs';
import { unfinishedCases } from './unfinishedCases';
import { DOCUMENT, type Survey, type Usage } from './Usage';

/** Picks the obsolete ones from the files of a discovered tree that nothing has a use for. */
export function inCaseTree(
  discovery: Discovery,
  unused: string[],
  outcomes: TestFileOutcome[],
  usage: Usage,
  survey: Survey,
): string[] {
  const { base, patterns } = discovery;
  if (usage.freeOverrides.some((file) => isWithin(base, file))) return [];
  const unfinished = unfinishedCases(discovery, outcomes, survey);
  if (unfinished === 'all') return [];

  const checked = outcomes.flatMap(({ claims }) => claims.flatMap((claim) => (claim.listing ? [] : claim.path)));
  const found = patterns
    ? withoutInput(discovery, patterns, unused, checked, survey)
    : inCaseFolders(discovery, unused, checked, unfinished, survey);
  // A test can read a file by itself, and then most likely spells its name.
  const readers = outcomes.filter(({ discoveries }) => discoveries.some((own) => own.base === base));
  const isNamed = (name: string): boolean => {
    const quoted = new RegExp(`['"\`/]${escapeRegExp(name)}['"\`]`);
    return readers.some(({ testFile }) => quoted.test(survey.source(testFile)));
  };
  return [...groupBy(found, (file) => path.basename(file))].flatMap(([name, files]) => (isNamed(name) ? [] : files));
}

function inCaseFolders(
  { base, ids }: Discovery,
  unused: string[],
  checked: string[],
  unfinished: Set<string>,
  survey: Survey,
): string[] {
  const cases = new Set(ids);
  const inUse = new Set(
    checked.filter((file) => EXPECTED_NAME.test(path.basename(file))).map((file) => path.dirname(file)),
  );
  if (!ids.some((id) => inUse.has(pathOfId(base, id)))) return [];
  return unused.filter((file) => {
    if (!EXPECTED_NAME.test(path.basename(file))) return false;
    const folder = path.dirname(file);
    const id = relativeTo(base, folder);
    // A case with no check at all was filtered out, perhaps only in this environment.
    if (cases.has(id)) return inUse.has(folder) && !unfinished.has(id);
    return survey.list(folder).every(({ name, isFolder }) => !isFolder && EXPECTED_NAME.test(name));
  });
}

/** A file beside an input may be read by the program, so only those whose input has gone are obsolete. */
function withoutInput(
  { base, ids, ignore }: Discovery,
  patterns: string[],
  unused: string[],
  checked: string[],
  survey: Survey,
): string[] {
  const inputs = ids.map((id) => pathOfId(base, id));
  const shapes = suffixesOf(checked, new Set(inputs.map((input) => splitExtension(input)[0]))).map((suffix) => {
    const [start, extension] = splitExtension(`a${suffix}`);
    return {
      suffix,
      pattern: new RegExp(`^(.+?)${escapeRegExp(start.slice(1))}(?:\\..+)?${escapeRegExp(extension)}$`),
    };
  });
  const extensions = [...new Set(inputs.map((input) => path.extname(input)))];
  const isInput = inputMatcher(patterns, ignore);
  const withInputs = new Set(inputs.map((file) => path.dirname(file)));
  const startOf = (name: string): string => foldName(name.split('.', 1)[0]!);

  return [...groupBy(unused, (file) => path.dirname(file))].flatMap(([folder, files]) => {
    const isExpected = (name: string): boolean =>
      shapes.some(({ pattern }) => pattern.test(name)) && !isInput(relativeTo(base, path.join(folder, name)));
    // An input that is ignored, or that another suite discovers, still owns its files.
    const owners = new Set(survey.list(folder).flatMap(({ name }) => (isExpected(name) ? [] : startOf(name))));
    return files.filter((file) => {
      const name = path.basename(file);
      if (DOCUMENT.test(name) || owners.has(startOf(name))) return false;
      return shapes.some(({ suffix, pattern }) => {
        const stem = pattern.exec(name)?.[1];
        if (stem === undefined || owners.has(startOf(stem))) return false;
        if (!withInputs.has(folder) && !TELLING_SUFFIX.test(suffix)) return false;
        const stems = [stem, ...(name.endsWith(suffix) ? [name.slice(0, -suffix.length)] : [])];
        const wouldBe = stems.flatMap((own) => extensions.map((extension) => path.join(folder, own + extension)));
        return wouldBe.some((input) => isInput(relativeTo(base, input)));
      });
    });
  });
}

/** What the checked files have after the name of their input. */
function suffixesOf(checked: string[], stems: Set<string>): string[] {
  const suffixes = new Set<string>();
  for (const file of checked) {
    let end = file.length - 1;
    const start = file.length - path.basename(file).length;
    while (end > start && !stems.has(file.slice(0, end))) end--;
    if (end > start && !/^[\p{L}\p{N}]/u.test(file.slice(end))) suffixes.add(file.slice(end));
  }
  return [...suffixes];
}
