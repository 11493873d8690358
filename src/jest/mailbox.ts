// The one folder for a run's messages: the sequencer's schedules, the results of slices, and the outcomes for the
// reporter, since Jest drops custom fields on the way from a worker.
import os from 'node:os';
import path from 'node:path';
import v8 from 'node:v8';
import { fs, withRealFs } from '../disk/nodeFs';
import { readFolder } from '../disk/read';
import { isLeftover, temporaryName, uniqueName } from '../disk/temporary';
import { codeOf, quietly, RemasterError } from '../model/errors';
import type { TestFileOutcome } from '../model/run';
import { digest } from '../text/digest';
import { mainPid } from './internals/jestProcess';

/** `late` is the test file of a check that came after its results had gone. */
export type Letter = { outcome: TestFileOutcome } | { late: string };

/** Without a folder, only the reporter's own process can use it. */
export interface Address {
  id: string;
  folder?: string;
}

// Each worker that is writing keeps a file in this folder, and a folder can be removed only while it is empty.
const WRITING = 'writing';
// A thread that was stopped leaves its file behind, and looks like one that is still at work.
const MAX_WAIT_MS = 60_000;

const inThisProcess = new Map<string, Letter[]>();

// A sequencer has no way to the workers but a variable. It is named after Jest's process, so a nested Jest ignores it.
const SCHEDULE_VARIABLE = `JEST_REMASTER_SCHEDULE_${mainPid}`;
let ofSequencer: Address | undefined;

/** The run's folder, if our sequencer has opened it. */
export function scheduleFolder(): string | undefined {
  return process.env[SCHEDULE_VARIABLE];
}

/** The sequencer comes before the reporter, which then uses the same folder. */
export function openSchedules(): string {
  closeSchedules();
  process.once('exit', closeSchedules);
  const { folder } = (ofSequencer = openMailbox());
  if (!folder)
    throw new RemasterError('jest-remaster/sequencer cannot make a temp folder. Set TMPDIR to another place.');
  return (process.env[SCHEDULE_VARIABLE] = folder);
}

export function closeSchedules(): void {
  delete process.env[SCHEDULE_VARIABLE];
  process.off('exit', closeSchedules);
  if (ofSequencer) closeMailbox(ofSequencer);
  ofSequencer = undefined;
}

export function openMailbox(): Address {
  if (ofSequencer && inThisProcess.has(ofSequencer.id)) return ofSequencer;
  const address: Address = { id: uniqueName() };
  inThisProcess.set(address.id, []);
  quietly(() => {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'jest-remaster-run-'));
    fs.mkdirSync(path.join(folder, WRITING));
    address.folder = folder;
  });
  return address;
}

/** Runs `write`, and holds up the summary meanwhile. It returns false and does nothing if the run has been summed up. */
export function beforeSummary({ id, folder }: Address, write: () => void): boolean {
  const mark = folder && !inThisProcess.has(id) ? path.join(folder, WRITING, temporaryName()) : undefined;
  try {
    if (mark) fs.closeSync(fs.openSync(mark, 'wx'));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return false;
    throw error;
  }
  try {
    write();
    return true;
  } finally {
    if (mark) quietly(() => fs.unlinkSync(mark));
  }
}

export function post({ id, folder }: Address, letter: Letter): void {
  if (inThisProcess.has(id)) inThisProcess.get(id)!.push(letter);
  else if (folder) leaveValue(path.join(folder, `${uniqueName()}.letter`), letter);
}

export function lettersSoFar({ id, folder }: Address): Letter[] {
  const letters = inThisProcess.get(id) ?? [];
  for (const { name } of folder ? readFolder(folder) : []) {
    if (!name.endsWith('.letter')) continue;
    letters.push(takeValue(path.join(folder!, name)));
    fs.unlinkSync(path.join(folder!, name));
  }
  return letters;
}

/** Waits for the workers that are writing, and lets no other begin. */
export function collect(address: Address): Letter[] {
  if (address.folder) waitForWriters(path.join(address.folder, WRITING));
  const letters = lettersSoFar(address);
  closeMailbox(address);
  return letters;
}

export function closeMailbox({ id, folder }: Address): void {
  inThisProcess.delete(id);
  if (folder) quietly(() => fs.rmSync(folder, { recursive: true }));
}

/** A worker can be killed at any point, and half a value must not be read. */
export function leaveValue(file: string, value: unknown): void {
  const temporary = path.join(path.dirname(file), temporaryName());
  withRealFs(() => fs.writeFileSync(temporary, v8.serialize(value)));
  fs.renameSync(temporary, file);
}

export function takeValue<T>(file: string): T {
  return v8.deserialize(withRealFs(() => fs.readFileSync(file))) as T;
}

function waitForWriters(folder: string): void {
  const deadline = Date.now() + MAX_WAIT_MS;
  while (!quietly(() => fs.rmdirSync(folder)) && fs.existsSync(folder) && Date.now() < deadline) {
    for (const { name } of readFolder(folder)) {
      if (isLeftover(name)) quietly(() => fs.unlinkSync(path.join(folder, name)));
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
  }
}

/** Tells a test file of one Jest project from all others, and can be a file's name. */
export function testFileKey({ id }: { id: string }, testFile: string): string {
  return digest(`${id} ${testFile}`).slice(0, 24);
}
