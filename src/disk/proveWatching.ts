// `watchReads` leans on the insides of Node, which change. Nothing rests on it until it has seen each kind of read.
import live, { promises } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { messageOf } from '../model/errors';
import { isWithin } from '../model/paths';
import type { Use } from '../model/usage';
import { versions } from '../sandbox/unsupported';
import { fs } from './nodeFs';
import { watchReads } from './watchReads';
import { quietly } from './write';

/** A function of `fs` by its plain name, its arguments, and the use that must come of it. */
type Trial = [name: string, args: unknown[], expected: Use];

let verdict: Promise<string | undefined> | undefined;

/** Why reads cannot be seen on this Node, or `undefined` if they can. Call it while no test file runs. */
export function proveWatching(): Promise<string | undefined> {
  return (verdict ??= firstUnseen().then(
    (unseen) => unseen && `${unseen} cannot be watched under ${versions()}`,
    (error) => `the watching of reads could not be tested (${messageOf(error)})`,
  ));
}

async function firstUnseen(): Promise<string | undefined> {
  const top = fs.mkdtempSync(path.join(os.tmpdir(), 'jest-remaster-reads-'));
  let seen: Use[] = [];
  const stop = watchReads((path, kind) => seen.push({ path, kind }));
  try {
    if (!stop) return 'fs';
    for (const [name, args, expected] of trialsIn(top)) {
      for (const [form, call] of formsOf(name)) {
        seen = [];
        const result = await call(...args);
        if (name === 'open') await (typeof result === 'number' ? fs.closeSync(result) : (result as live.Dir).close());
        if (!seen.some((use) => shows(use, expected))) return form;
        fs.rmSync(path.join(top, 'copy'), { recursive: true, force: true });
      }
    }
    return undefined;
  } finally {
    stop?.();
    quietly(() => fs.rmSync(top, { recursive: true }));
  }
}

function trialsIn(top: string): Trial[] {
  const [tree, folder, file, copy] = ['a', 'a/b', 'a/b/c', 'copy'].map((name) => path.join(top, name)) as string[];
  fs.mkdirSync(folder!, { recursive: true });
  fs.writeFileSync(file!, '');
  const read: Use = { path: file!, kind: 'read' };
  const list: Use = { path: folder!, kind: 'list' };
  const probe: Use = { path: file!, kind: 'probe' };
  return [
    ['readFile', [file], read],
    ['readFile', [file, 'utf8'], read],
    // Streams go through this one.
    ['open', [file, 'r'], read],
    ['copyFile', [file, copy], read],
    ['cp', [tree, copy, { recursive: true }], read],
    ['readdir', [folder], list],
    ['readdir', [tree, { recursive: true }], list],
    ...['stat', 'lstat', 'access', 'exists'].map((name): Trial => [name, [file], probe]),
  ];
}

function formsOf(name: string): [string, (...args: unknown[]) => unknown][] {
  const take = (holder: object, key: string) => Reflect.get(holder, key) as (...args: unknown[]) => unknown;
  const forms: ReturnType<typeof formsOf> = [
    [`fs.${name}Sync`, take(live, `${name}Sync`)],
    [`fs.${name}`, promisify(take(live, name))],
  ];
  return name in promises ? [...forms, [`fs.promises.${name}`, take(promises, name)]] : forms;
}

function shows(use: Use, expected: Use): boolean {
  return use.kind === 'tree'
    ? isWithin(use.path, expected.path)
    : use.kind === expected.kind && use.path === expected.path;
}
