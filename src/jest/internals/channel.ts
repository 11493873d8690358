import path from 'node:path';
import type { Config } from '@jest/types';
import type { Author } from '../../history/readHistory';
import { unsupported } from '../../model/errors';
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

const REPORTER = path.join(__dirname, '..', '..', 'reporter');
const UNREACHED = 'the reporter cannot reach the test files, so it would miss what they write';

function isOurs([file]: Config.ReporterConfig): boolean {
  return file.replace(/\.m?js$/, '') === REPORTER;
}

/** `own` are the options that the reporter was given, which may be a copy. */
export function announce(channel: Channel, { reporters = [] }: Config.GlobalConfig, own: object): void {
  const entry = reporters.find(([, options]) => options === own) ?? reporters.find(isOurs);
  if (!entry || !Reflect.set(entry[1], CHANNEL_KEY, channel)) {
    throw unsupported(UNREACHED, 'If another reporter wraps it, pass on the options object that Jest gives');
  }
}

/** `undefined` in a run without the reporter. */
export function findChannel({ reporters = [] }: Config.GlobalConfig): Channel | undefined {
  const channel = reporters.find(([, options]) => options?.[CHANNEL_KEY])?.[1][CHANNEL_KEY] as Channel | undefined;
  if (!channel && reporters.some(isOurs)) throw unsupported(UNREACHED);
  return channel;
}
