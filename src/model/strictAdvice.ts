import type { Policy, StrictCause } from './mode';

/** The next step after a mismatch that was only compared. */
export function strictAdvice(cause: StrictCause, { watch, byDefault }: Policy): string {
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
      return 'This check is compareOnly and never writes. Mend the code, or edit the file.';
    case 'failing':
      return 'Checks in test.failing never write. Remove .failing to remaster the file.';
  }
}
