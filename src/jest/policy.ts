import type { Config } from '@jest/types';
import { readFlag, type Invocation } from '../model/mode';
import { toList } from '../model/validation';
import type { Channel } from './internals/channel';
import { jestArguments } from './internals/jestProcess';

// Stryker sets the first in the processes of its Jest runner, and the second for a test command.
const MUTATION_VARIABLES = ['STRYKER_MUTATOR_WORKER', '__STRYKER_ACTIVE_MUTANT__'];

/** Who is running us, and what they have asked for. */
export function invocationOf(config: Config.GlobalConfig, channel?: Channel): Invocation {
  return {
    variable: process.env.JEST_REMASTER,
    flag: channel ? channel.flag : flagOfThisProcess(),
    update: config.updateSnapshot === 'all',
    ci: config.ci,
    watch: config.watch || config.watchAll,
    byDefault: true,
    unreported: !channel,
    looping: channel?.looping ?? false,
    mutating: MUTATION_VARIABLES.some((name) => process.env[name] !== undefined),
  };
}

function flagOfThisProcess(): boolean | undefined {
  const parsed = toList(jestArguments().remaster as string | boolean | undefined);
  return readFlag([...parsed.map((value) => `--remaster=${value}`), ...process.argv]);
}

/** A run as the history lists it. */
export function describeRun({ updateSnapshot, watch, watchAll }: Config.GlobalConfig): string {
  return `jest${updateSnapshot === 'all' ? ' -u' : ''}${watch || watchAll ? ' --watch' : ''}`;
}
