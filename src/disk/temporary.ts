import crypto from 'node:crypto';
import { codeOf } from '../model/errors';

const NAME = /^\.jest-remaster-(\d+)-[\da-z]+\.tmp$/;

// Drawn now, since a test can spy on the module. Threads share a process id, and have each their own.
const PREFIX = crypto.randomBytes(4).toString('hex');
let count = 0;

/** Digits and small letters that no other process or call gets. */
export function uniqueName(): string {
  return PREFIX + (count++).toString(36);
}

/** A name for something that only this process needs, and that a kill may leave behind. */
export function temporaryName(): string {
  return `.jest-remaster-${process.pid}-${uniqueName()}.tmp`;
}

export function isTemporary(name: string): boolean {
  return name.startsWith('.') && NAME.test(name);
}

/** Whether this is a temporary name whose process has ended. */
export function isLeftover(name: string): boolean {
  return isTemporary(name) && !isRunning(Number(NAME.exec(name)![1]));
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}
