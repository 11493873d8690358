import os from 'node:os';
import { discoverTestCases, discoverTestFiles, resolveWithOverride } from '../cases/discovery';
import type { DiscoverCasesOptions, DiscoverFilesOptions } from '../cases/discovery';
import { realPath } from '../disk/read';
import type { Equals, Normalizer, PathLike } from '../model/options';
import { aString, someText, validateArgument } from '../model/validation';
import type { Surroundings } from '../sandbox/Surroundings';
import { jsonNormalizer, sortLines, whitespaceNormalizer } from '../text/normalizers';
import { scrub, scrubAnsi, scrubTimestamps, scrubUuids, type Scrubber } from '../text/normalizers';
import { numbersWithin, type Tolerance } from '../text/numbersWithin';
import { pathScrubber } from '../text/pathScrubber';
import { printMockCalls, type MockCalls } from '../text/printInline';

/** The exports that need no running test, made native to one sandbox. */
export function createHelpers(here: Surroundings) {
  const { realm, place } = here;
  const normalizer = (name: string, normalize: Normalizer): Normalizer =>
    realm.expose((text: string) => {
      validateArgument(name, 'the text', text, aString);
      return normalize(text);
    });
  const scrubber = (name: string, given: Scrubber): Scrubber =>
    Object.assign(normalizer(name, given), { unnumbered: normalizer(`${name}.unnumbered`, given.unnumbered) });
  let scrubPaths: Normalizer | undefined;

  return {
    MalformedTestCase: realm.MalformedTestCase,
    discoverTestCases: realm.expose((baseDir: PathLike, options?: DiscoverCasesOptions) => {
      return discoverTestCases(here, baseDir, options);
    }),
    discoverTestFiles: realm.expose(
      (baseDir: PathLike, pattern: string | readonly string[], options?: DiscoverFilesOptions) => {
        return discoverTestFiles(here, baseDir, pattern, options);
      },
    ),
    resolveWithOverride: realm.expose((base: PathLike, override?: PathLike) =>
      resolveWithOverride(here, base, override),
    ),
    whitespaceNormalizer: normalizer('whitespaceNormalizer', whitespaceNormalizer),
    jsonNormalizer: normalizer('jsonNormalizer', jsonNormalizer),
    sortLines: normalizer('sortLines', sortLines),
    mockCallsSerializer: realm.expose((name: string) => {
      validateArgument('mockCallsSerializer', 'the name', name, someText);
      return realm.expose((calls: MockCalls) => printMockCalls(name, calls));
    }),
    scrubAnsi: normalizer('scrubAnsi', scrubAnsi),
    scrubUuids: scrubber('scrubUuids', scrubUuids),
    scrubTimestamps: scrubber('scrubTimestamps', scrubTimestamps),
    scrubPaths: normalizer('scrubPaths', (text) => (scrubPaths ??= scrubberFor(place.projectRoot))(text)),
    scrub: realm.expose((pattern: RegExp | string, label: string) => scrubber('scrub', scrub(pattern, label))),
    numbersWithin: realm.expose((tolerance: Tolerance): Equals => realm.expose(numbersWithin(tolerance))),
  };
}

function scrubberFor(root: string): Normalizer {
  // On macOS the temp directory is reached through a symlink, and programs print either path.
  const spellings = (path: string, label: string) =>
    [...new Set([path, realPath(path)])].map((path) => ({ path, label }));
  return pathScrubber([...spellings(root, '<root>'), ...spellings(os.tmpdir(), '<tmp>')]);
}
