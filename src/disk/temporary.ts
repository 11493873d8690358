import { randomBytes } from 'node:crypto';
import { codeOf } from '../model/errors';

const NAME = /^\.jest-remaster-(\d+)-[\da-z]+\.tmp$/;

// Threads share a process id.
let prefix: string | undefined;
let count = 0;

/** A name for something that only this process needs, and that a kill may leave behind. */
export function temporaryName(): string {
  prefix ??= `.jest-remaster-${process.pid}-${randomBytes(4).toString('hex')}`;
  return `${prefix}${(count++).toString(36)}.tmp`;
}

export function isTemporary(name: string): boolean {
  return name.startsWith('.') && NAME.test(name);
}

/** Whether this is a temporary name whose process has ended. */
export function isLeftover(name: string): boolean {
  if (!isTemporary(name)) return false;
  try {
    process.kill(Number(NAME.exec(name)![1]), 0);
    return false;
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}
