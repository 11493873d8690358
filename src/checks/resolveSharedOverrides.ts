import type { Result } from '../sandbox/Attempt';
import { planFamilies } from './families';
import type { TestFile } from './TestFile';

/** Gives the checks that share files under different dimensions the changes that suit them all. */
export function resolveSharedOverrides(file: TestFile, results: Result[]): void {
  for (const { result, changes } of planFamilies(file, results).flatMap(({ members }) => members)) {
    if (!result.plan && changes.length === 0) continue;
    result.plan = { differs: true, ...result.plan, changes };
    result.isReplanned = true;
    // Other test files must see where the text has really gone.
    const [change] = changes;
    if (change && change.reason !== 'missing') result.claim.home = (change.sameAs ?? change).path;
  }
}
