import { execFileSync } from 'node:child_process';

export function changelog(since: string): string {
  const log = execFileSync('git', ['log', '--format=%s', `${since}..HEAD`], { encoding: 'utf8' });
  return log.replace(/^(?=.)/gm, '- ');
}
