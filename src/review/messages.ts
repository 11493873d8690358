import chalk from 'chalk';
import type { Change } from '../model/change';
import type { Policy, StrictCause } from '../model/mode';
import type { Comparison } from '../text/output';
import { plural, visible, visibleLines } from '../text/strings';
import { describeApplied, describeDifference } from './describe';
import type { Diff } from './diff/diffChange';
import { WIDTH } from './diff/hunks';
import { renderDiff, rowsShown, type DiffStyle } from './diff/renderDiff';
import { keyOf } from './edits/edit';
import { findEdits } from './edits/findEdits';

export interface Shown {
  change: Change;
  comparison?: Comparison;
  /** Worked out when it is first asked for. */
  diff: () => Diff;
}

export interface View {
  root: string;
  policy: Policy;
  diffLines: number;
  expand: boolean;
}

const MAX_DIFFS = 10;
const ALWAYS_IN_FULL = 3;
const MAX_BRIEF_NAMES = 3;
const MIN_EXPLANATION_LINES = 10;

export function strictMessage(shown: Shown[], view: View, cause: StrictCause): string {
  const title = shown.length === 1 ? 'Golden master mismatch' : `Golden master mismatch in ${shown.length} files`;
  const body = sections(shown, view, (change) => describeDifference(view.root, change));
  return [title, ...body, strictAdvice(cause, view.policy)].join('\n\n');
}

/** `isBack`: each file gets what it held before its unreviewed rewrites. */
export function remasteredMessage(shown: Shown[], view: View, isBack = false): string {
  const body = sections(shown, view, (change) => describeApplied(view.root, change));
  const advice = shown.some(({ change }) => change.basis && !view.policy.shared)
    ? 'Review the changes. If they are the same in every environment, revert the new override and run with JEST_REMASTER=shared.'
    : 'Review the changes, then run Jest again. If they are wrong, `jest-remaster revert` puts the files back.';
  const back = `${shown.length === 1 ? 'The file is' : 'The files are'} back at the last reviewed content. Run Jest again.`;
  return [`Remastered ${plural(shown.length, 'golden file')}`, ...body, isBack ? back : advice].join('\n\n');
}

/** One line, for a test that has nothing new to show. */
export function briefMessage(shown: Shown[], { root }: View, isBack = false): string {
  const names = shown.slice(0, MAX_BRIEF_NAMES).map(({ change }) => describeApplied(root, change));
  const more = shown.length > names.length ? `, and ${shown.length - names.length} more` : '';
  return `Remastered ${plural(shown.length, 'golden file')}: ${names.join(', ')}${more}${isBack ? ', back as before' : ''} (--expand shows the diff)`;
}

function styleOf({ expand, diffLines }: View): DiffStyle {
  return { maxLines: expand ? Infinity : diffLines, whenCut: ' (--expand shows them)' };
}

/** Remembers which edits the failures of one test file have shown. */
export class Repeats {
  private readonly inFull = new Set<string>();
  private readonly edits = new Set<string>();

  /** Whether a test has nothing new to show. If it has, that counts as shown from here on. */
  isRepeat(test: string, shown: Shown[], view: View): boolean {
    // A test that is retried or planned anew gets a new message, in the place of the one that showed its edits.
    if (view.expand || this.inFull.has(test)) return false;
    const changed = shown.filter(({ change }) => change.reason !== 'missing');
    const isKnown = ({ change, comparison, diff }: Shown): boolean =>
      !comparison?.problem && findEdits(change, diff()).every((edit) => this.edits.has(keyOf(edit.action, edit.where)));
    if (this.inFull.size >= ALWAYS_IN_FULL && changed.every(isKnown)) return true;

    this.inFull.add(test);
    for (const { change, diff } of shown.slice(0, MAX_DIFFS)) {
      const rows = rowsShown(diff(), styleOf(view));
      for (const edit of change.reason === 'missing' ? [] : findEdits(change, diff())) {
        // A long line is shown only at its first edit, so that one uses the row up.
        const isSeen = edit.spots.every(({ row, removed }) => {
          const isLong = Math.max(row.removed?.length ?? 0, row.added?.length ?? 0) > WIDTH;
          return isLong ? removed !== undefined && rows.delete(row) : rows.has(row);
        });
        if (isSeen) this.edits.add(keyOf(edit.action, edit.where));
      }
    }
    return false;
  }
}

function sections(shown: Shown[], view: View, describe: (change: Change) => string): string[] {
  const inFull = view.expand ? shown.length : MAX_DIFFS;
  const full = shown.slice(0, inFull).map(({ change, comparison, diff }) => {
    const problem = comparison?.problem ? [explain(comparison)] : [];
    const explanation = explanationLines(comparison?.explanation, styleOf(view));
    return [chalk.bold(describe(change)), ...problem, ...explanation, ...renderDiff(diff(), styleOf(view))].join('\n');
  });
  const rest = shown.slice(inFull).map(({ change }) => describe(change));
  return rest.length > 0 ? [...full, [chalk.dim('Without diffs (--expand shows them):'), ...rest].join('\n')] : full;
}

/** What `equals` throws can be a whole diff of its own, so it is cut as ours are. */
function explanationLines(explanation: string | undefined, { maxLines, whenCut }: DiffStyle): string[] {
  const lines = explanation?.split('\n') ?? [];
  const shown = lines.slice(0, Math.max(maxLines, MIN_EXPLANATION_LINES));
  const rest = lines.length > shown.length ? [`… ${plural(lines.length - shown.length, 'more line')}${whenCut}`] : [];
  return [...shown.map((line) => visibleLines(line.length > 500 ? `${line.slice(0, 500)}…` : line)), ...rest];
}

function explain({ problem = '', expected }: Comparison): string {
  const advice = typeof expected === 'string' ? '' : ' Expected text is kept as UTF-8.';
  return `The file ${visible(problem.slice(0, 500)).replace(/\.$/, '')}.${advice}`;
}

/** The next step after a mismatch that was only compared. */
function strictAdvice(cause: StrictCause, { watch, byDefault }: Policy): string {
  const ifIntended = (step: string): string => `If the change is intended, ${step}.`;
  const run = byDefault ? 'run Jest' : 'run Jest with -u';
  switch (cause) {
    case 'variable':
      return ifIntended(`unset JEST_REMASTER and ${run}`);
    case 'flag':
      return ifIntended(`${run}, leaving out --no-remaster`);
    case 'ci':
      return ifIntended(watch ? 'press u' : `${run} on your own machine, without --ci, and commit the result`);
    case 'config':
      return ifIntended(watch ? 'press u' : 'run Jest with -u');
    case 'unreported':
      return (
        "Watch mode without 'jest-remaster/reporter' only compares, since the next run would be green and hide the " +
        `change. That is how editors run Jest. ${ifIntended('press u, or run Jest with -u')}`
      );
    case 'loop':
      return (
        'The output changed again on each rerun, so writing it would keep watch mode going. Scrub what varies, or ' +
        'press Enter to remaster once more.'
      );
    case 'mutation':
      return 'Under a mutation tester, checks only compare.';
    case 'polled':
      return 'This check is being polled. Its last output is stored if this error reaches the test and nothing else fails.';
    case 'compareOnly':
      return 'This check is compareOnly and never writes. Fix the code, or edit the file.';
    case 'failing':
      return 'Checks in test.failing never write. Remove .failing to remaster the file.';
  }
}
