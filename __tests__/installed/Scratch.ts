import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { checkout, localEnv } from '../../scripts/workspace';

/** An empty folder with no package in reach, for real installs from the registry that npm is set to. */
export class Scratch {
  readonly root = fs.mkdtempSync(path.join(process.env.REMASTER_WORKSPACES, 'scratch-'));

  constructor(readonly env: Record<string, string> = {}) {}

  path(name: string) {
    return path.join(this.root, name);
  }

  write(files: Record<string, string>) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), content);
    }
    return this;
  }

  read(name: string) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  /** Runs lines as a user would type them. */
  sh(script: string) {
    const settings = Object.entries(process.env).filter(([name]) =>
      /^npm_config_(registry|userconfig|cache)$/.test(name),
    );
    const quick = { npm_config_prefer_offline: 'true', npm_config_audit: 'false', npm_config_update_notifier: 'false' };
    const env = localEnv({ ...Object.fromEntries(settings), ...quick, PATH: userPath(), ...this.env });
    const { status, stdout, error } = spawnSync('bash', ['-ec', `exec 2>&1\n${script}`], {
      cwd: this.root,
      env,
      timeout: 500_000,
    });
    if (error) throw error;
    return { status, output: stripVTControlCharacters(String(stdout)) };
  }

  /** For a step that must succeed. */
  must(script: string) {
    const { status, output } = this.sh(script);
    if (status !== 0) throw new Error(`${script}\nexited with ${status}:\n${output}`);
    return output;
  }
}

/** The package as it is built now. Installing or packing the checkout would build it again, under the other tests. */
export function builtCopy() {
  const copy = new Scratch();
  const manifest = JSON.parse(fs.readFileSync(path.join(checkout, 'package.json'), 'utf8'));
  for (const name of [...manifest.files, 'README.md', 'LICENSE']) {
    fs.cpSync(path.join(checkout, name), copy.path(name), { recursive: true });
  }
  return copy.write({ 'package.json': JSON.stringify({ ...manifest, scripts: {} }) });
}

/** Gives the path of a tarball. */
export function pack() {
  const copy = builtCopy();
  return copy.path(copy.must('npm pack --silent').trim());
}

/** Without the checkout's own programs, which `npm run` adds. */
function userPath() {
  const folders = process.env.PATH.split(path.delimiter);
  return folders.filter((folder) => !folder.endsWith(path.join('node_modules', '.bin'))).join(path.delimiter);
}
