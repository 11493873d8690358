import type { Config } from '@jest/types';
import { choosePolicy, readFlag, type Policy } from '../model/mode';
import type { Channel } from './internals/channel';

export function policyOf(config: Config.GlobalConfig, channel: Channel | undefined, byDefault: boolean): Policy {
  return choosePolicy({
    variable: process.env.JEST_REMASTER,
    flag: channel ? channel.flag : readFlag(process.argv),
    update: config.updateSnapshot === 'all',
    ci: config.ci,
    watch: config.watch || config.watchAll,
    byDefault,
    looping: channel?.looping ?? false,
  });
}
