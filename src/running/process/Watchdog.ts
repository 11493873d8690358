import type { ChildProcess, spawn } from 'node:child_process';
import type { Socket } from 'node:net';

export type Spawn = typeof spawn;

// Each line names the process groups that are open. The input ends when Jest's process does, however that happens.
const SCRIPT = 'while read -r line; do open=$line; done; for group in $open; do kill -9 "-$group"; done; rm -rf "$0"';

/**
 * A process that we start leads a group of its own, so Ctrl-C does not reach it, and a Jest that is killed cannot end
 * it. This one outlives Jest to do that. Windows needs none, since its processes share Jest's console.
 */
export class Watchdog {
  private readonly groups = new Set<number>();
  private readonly child?: ChildProcess;

  constructor(spawn: Spawn, scratch: string) {
    if (process.platform === 'win32') return;
    this.child = spawn('/bin/sh', ['-c', SCRIPT, scratch], { detached: true, stdio: ['pipe', 'ignore', 'ignore'] });
    // All else works without it.
    this.child.on('error', () => {}).unref();
    (this.child.stdin as Socket | null)?.on('error', () => {}).unref();
  }

  watch(group: number): void {
    this.groups.add(group);
    this.tell();
  }

  forget(group: number): void {
    if (this.groups.delete(group)) this.tell();
  }

  dismiss(): void {
    this.child?.stdin?.end();
  }

  private tell(): void {
    if (this.child?.stdin?.writable) this.child.stdin.write(`${[...this.groups].join(' ')}\n`);
  }
}
