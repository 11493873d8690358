import type { Config } from '@jest/types';
import type { Author } from '../../history/entryFolders';
import type { Address } from '../mailbox';

/** What the reporter tells every environment of its run. */
export interface Channel {
  mailbox: Address;
  /** The project folder, and the run as its history knows it. */
  project: string;
  author: Author;
  /** `--no-remaster` and its kin, which only the main process can see. */
  flag: boolean | undefined;
  looping: boolean;
}

/**
 * The reporter sets this key on its own options, which Jest hands to each environment inside `globalConfig`: in band,
 * in workers and in threads, run by run. An environment variable would leak into a nested Jest.
 */
export const CHANNEL_KEY = 'jest-remaster:channel';

export function findChannel({ reporters = [] }: Config.GlobalConfig): Channel | undefined {
  return reporters.find(([, options]) => options?.[CHANNEL_KEY])?.[1][CHANNEL_KEY] as Channel | undefined;
}
