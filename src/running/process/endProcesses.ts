import { once } from 'node:events';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import type { Spawn } from './Watchdog';

/** A negative id means a process group. */
export function exists(id: number): boolean {
  return signal(id, 0);
}

/** Ends a process group, and the children of its members that have made a group of their own. */
export async function endGroup(spawn: Spawn, group: number): Promise<void> {
  // Stopped, they start nothing new, and their children can still be told by their parent.
  if (!signal(-group, 'SIGSTOP')) return;
  const processes = await listProcesses(spawn).catch(() => []);
  const ours = new Set(processes.filter((one) => one.group === group).map(({ id }) => id));
  for (const member of ours) {
    for (const { id, parent, group } of processes) if (parent === member || group === member) ours.add(id);
  }
  for (const id of [-group, ...ours]) signal(id, 'SIGKILL');
}

/** Windows has no groups, and finds the children through the parent, which must be running. */
export async function endWindowsTree(spawn: Spawn, id: number): Promise<void> {
  const taskkill = path.join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'taskkill.exe');
  const child = spawn(taskkill, ['/pid', String(id), '/t', '/f'], { stdio: 'ignore', windowsHide: true });
  await once(child, 'close').catch(() => {});
}

async function listProcesses(spawn: Spawn): Promise<{ id: number; parent: number; group: number }[]> {
  const ps = spawn('ps', ['-A', '-o', 'pid=', '-o', 'ppid=', '-o', 'pgid='], { stdio: ['ignore', 'pipe', 'ignore'] });
  const [table] = await Promise.all([text(ps.stdout), once(ps, 'close')]);
  return [...table.matchAll(/^ *(\d+) +(\d+) +(\d+)/gm)].map(([, id, parent, group]) => {
    return { id: Number(id), parent: Number(parent), group: Number(group) };
  });
}

function signal(id: number, name: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(id, name);
  } catch {
    return false;
  }
}
