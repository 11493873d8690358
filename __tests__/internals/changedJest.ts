import fs from 'node:fs';
import path from 'node:path';
import type { Project } from '../support/Project';

/**
 * `file` is the end of a path, such as `jest-circus/build/jestAdapterInit.js`. Either every `from` in it becomes `to`,
 * or Node loads it under the name `renamed`.
 */
export type Edit = { file: string; from: string; to: string } | { file: string; renamed: string };

/** How an error or a notice names the versions. */
export const VERSIONS = /Jest \d+\.\d+\.\d+ on Node \d+/;

/** A test for a row of the table of undocumented behaviour in docs/development.md, by the file that the row names. */
export function breaking(row: string, title: string, body: () => unknown, declare: typeof test.skip = test) {
  declare(`${row}: ${title}`, body as () => void);
}

/** The variables under which Node loads a changed Jest, and a function that fails unless every edit was made. */
export function changedJestEnv(project: Project, edits: Edit[], env: Record<string, string> = {}) {
  const log = `${project.root}.edits`;
  fs.writeFileSync(log, '');
  const hook = `--require ${JSON.stringify(path.join(__dirname, 'changeOnLoad.js'))}`;
  return {
    env: { ...env, NODE_OPTIONS: `${hook} ${env.NODE_OPTIONS ?? ''}`, CHANGED_JEST: JSON.stringify({ edits, log }) },
    expectEditsMade: () => {
      const made = fs.readFileSync(log, 'utf8').split('\n');
      expect({ notFound: edits.filter((_, index) => !made.includes(String(index))) }).toEqual({ notFound: [] });
    },
  };
}

/** `project.jest`, on a Jest with these lines changed. */
export function changedJest(project: Project, edits: Edit[], args: string[] = [], env: Record<string, string> = {}) {
  const changed = changedJestEnv(project, edits, env);
  const run = project.jest(args, changed.env);
  changed.expectEditsMade();
  return run;
}
