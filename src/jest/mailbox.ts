import os from 'node:os';
import path from 'node:path';
import v8 from 'node:v8';
import { fs, withRealFs } from '../disk/nodeFs';
import { readFolder } from '../disk/read';
import { temporaryName } from '../disk/temporary';
import { quietly } from '../disk/write';
import type { TestFileOutcome } from '../model/run';

// Jest drops custom fields on the way from a worker, so outcomes reach the reporter through a folder of the run's own.

export function openMailbox(): string {
  return fs.mkdtempSync(path.join(os.tmpdir(), 'jest-remaster-run-'));
}

export function post(mailbox: string, outcome: TestFileOutcome): void {
  const file = path.join(mailbox, temporaryName());
  withRealFs(() => fs.writeFileSync(file, v8.serialize(outcome)));
  // A worker can be killed at any point, and half an outcome must not be read.
  fs.renameSync(file, `${file}.outcome`);
}

export function collect(mailbox: string): TestFileOutcome[] {
  return readFolder(mailbox)
    .filter(({ name }) => name.endsWith('.outcome'))
    .map(({ name }) => v8.deserialize(fs.readFileSync(path.join(mailbox, name))) as TestFileOutcome);
}

export function closeMailbox(mailbox: string): void {
  quietly(() => fs.rmSync(mailbox, { recursive: true }));
}
