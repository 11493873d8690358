import { RemasterError } from './errors';

/** `strict` only compares, `remaster` writes and fails once, `update` writes and passes. */
export type Mode = 'strict' | 'remaster' | 'update';

export type StrictCause =
  'variable' | 'flag' | 'ci' | 'config' | 'unreported' | 'loop' | 'mutation' | 'polled' | 'compareOnly' | 'failing';

export interface Policy {
  mode: Mode;
  cause?: StrictCause;
  /** Rewrite the file that was compared instead of adding an override. */
  shared: boolean;
  watch: boolean;
  byDefault: boolean;
}

export interface Invocation {
  variable: string | undefined;
  flag: boolean | undefined;
  update: boolean;
  ci: boolean;
  watch: boolean;
  byDefault: boolean;
  /** Watch mode keeps being set off by our own writes. */
  looping: boolean;
  /** A mutation tester is running us, on code that it has broken on purpose. */
  mutating?: boolean;
  /** Our reporter is not in this run. */
  unreported?: boolean;
}

export function choosePolicy(invocation: Invocation): Policy {
  const { variable, flag, update, ci, watch, byDefault, looping, mutating, unreported } = invocation;
  if (variable && !['0', '1', 'shared'].includes(variable)) {
    throw new RemasterError(`JEST_REMASTER is ${JSON.stringify(variable)}. Set it to 0, 1 or shared, or unset it.`);
  }
  const policy = (mode: Mode, cause?: StrictCause): Policy => {
    return { mode, cause, shared: variable === 'shared', watch, byDefault };
  };
  if (variable === '0') return policy('strict', 'variable');
  if (flag === false) return policy('strict', 'flag');
  if (mutating) return policy('strict', 'mutation');
  if (looping) return policy('strict', 'loop');
  if (update) return policy('update');
  if (ci) return policy('strict', 'ci');
  if (!variable && !flag && !byDefault) return policy('strict', 'config');
  if (!variable && !flag && watch && unreported) return policy('strict', 'unreported');
  return policy('remaster');
}

/** Jest lets these flags through unread. Where they disagree, the one that writes nothing wins. */
export function readFlag(argv: readonly string[]): boolean | undefined {
  let flag: boolean | undefined;
  for (const argument of argv) {
    if (argument === '--') break;
    if (argument === '--no-remaster' || argument === '--remaster=false') flag = false;
    else if (argument === '--remaster=true') flag ??= true;
    else if (/^--(no-)?remaster=/.test(argument)) {
      throw new RemasterError(`Unknown flag ${argument}. Use --no-remaster, --remaster=false or --remaster=true.`);
    }
  }
  return flag;
}
