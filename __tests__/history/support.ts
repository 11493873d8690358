import fs from 'node:fs';
import fc from 'fast-check';
import { status } from '../../src/cli/unreviewed';
import { endEntry } from '../../src/history/endEntry';
import { RunHistory } from '../../src/jest/environment/RunHistory';
import type { Untyped } from '../../src/model/options';
import { inProcess } from '../support/inProcess';
import { Project } from '../support/Project';

export const CACHE = 'node_modules/.cache/jest-remaster';

let runs = 0;

/** Writes as the test file of a Jest run does, without starting one. `null` deletes a file. */
export function remaster(project: Project, files: Record<string, string | null>) {
  const author = { key: `run${runs++}`, since: 0, by: 'jest', pid: process.pid };
  const config: Untyped = { globalConfig: {}, projectConfig: { id: 'id', rootDir: project.root } };
  const channel: Untyped = { project: project.root, author };
  const applier = new RunHistory(config, project.path('a.test.js'), channel).openApplier();
  const bytes = (text: string | null) => (text === null ? null : Buffer.from(text));
  for (const [name, text] of Object.entries(files)) {
    const change = { path: project.path(name), before: bytes(project.read(name)), after: bytes(text) };
    expect(applier.apply({ ...change, reason: 'mismatch' })).toHaveProperty('change');
  }
  applier.close();
  endEntry(project.root, author);
  return project;
}

/** The names that `status` lists. Its exit code must agree. */
export function unreviewedIn(project: Project) {
  const result = inProcess(project.root, status, { isProjectGiven: true });
  const names = [...result.output.matchAll(/^(?:created|updated|deleted) {2}.*?project-\w+\/(.*)$/gm)].map(
    ([, name]) => name,
  );
  expect(result.status).toBe(names.length > 0 ? 1 : 0);
  return names;
}

export function copyOf(project: Project) {
  const copy = new Project();
  fs.cpSync(project.root, copy.root, { recursive: true });
  return copy;
}

export const damage = fc.record({
  kind: fc.constantFrom('cut', 'flip', 'flip', 'drop', 'drop a line', 'zero'),
  at: fc.noBias(fc.nat(9999)),
  bit: fc.nat(7),
  length: fc.integer({ min: 1, max: 12 }),
});

export function damaged(bytes: Buffer, { kind, at: position, bit, length }) {
  const at = position % Math.max(1, bytes.length);
  const copy = Buffer.from(bytes);
  if (kind === 'cut') return copy.subarray(0, at);
  if (kind === 'drop') return Buffer.concat([copy.subarray(0, at), copy.subarray(at + length)]);
  if (kind === 'zero') return copy.fill(0, at, Math.min(copy.length, at + length));
  if (kind === 'flip') return copy.map((byte, index) => (index === at ? byte ^ (1 << bit) : byte));
  const lines = copy.toString('latin1').split('\n');
  return Buffer.from(lines.toSpliced(position % lines.length, 1).join('\n'), 'latin1');
}
