import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { checkout, localEnv } from '../../scripts/workspace';

export const MAJORS = [30, 29];

export const CONFIG = {
  testEnvironment: 'jest-remaster',
  reporters: ['default', 'jest-remaster/reporter'],
  transform: {},
};

/** `null` deletes a file. */
type Files = Record<string, string | Buffer | null>;

/** A temp project with the built package installed, and real Jest runs in it. */
export class Project {
  readonly root: string;
  readonly workspace: string;

  /** `config` is laid over the usual one. With `null`, the files bring their own. */
  constructor(files: Files = {}, { major = 30, config = {} as object | null } = {}) {
    this.workspace = path.join(process.env.REMASTER_WORKSPACES, `jest${major}`);
    this.root = fs.mkdtempSync(path.join(this.workspace, 'project-'));
    this.write({ 'package.json': '{}' });
    if (config) this.configure(config);
    this.write(files);
  }

  /** A copy of an example in `__fixtures__`. */
  static ofExample(name: string, major = 30) {
    const project = new Project({}, { major, config: null });
    fs.cpSync(path.join(checkout, '__fixtures__', name), project.root, { recursive: true });
    return project;
  }

  configure(config: object) {
    return this.write({ 'jest.config.json': JSON.stringify({ ...CONFIG, ...config }) });
  }

  path(name: string) {
    return path.join(this.root, name);
  }

  write(files: Files) {
    for (const [name, content] of Object.entries(files)) {
      if (content === null) fs.rmSync(this.path(name), { recursive: true });
      else {
        fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
        fs.writeFileSync(this.path(name), content);
      }
    }
    return this;
  }

  /** `null` if there is no such file. */
  read(name: string) {
    return fs.existsSync(this.path(name)) ? fs.readFileSync(this.path(name), 'utf8') : null;
  }

  /** Every file below a folder, by its path from there, but for the project's config, tests and node_modules. */
  files(folder = '.', encoding: BufferEncoding = 'utf8'): Record<string, string> {
    const top = this.path(folder);
    const names = fs.existsSync(top) ? (fs.readdirSync(top, { recursive: true }) as string[]) : [];
    return Object.fromEntries(
      names
        .map((name) => name.split(path.sep).join('/'))
        .filter((name) => !/^(node_modules\/|\.git\/|package\.json$|jest\.config\.)|\.test\.[cm]?[jt]s$/.test(name))
        .filter((name) => fs.statSync(path.join(top, name), { throwIfNoEntry: false })?.isFile())
        .sort()
        .map((name) => [name, fs.readFileSync(path.join(top, name), encoding)]),
    );
  }

  /** The arguments for Node that start this project's Jest. */
  jestCommand(...args: string[]) {
    const bin = path.join(this.workspace, 'node_modules', 'jest', 'bin', 'jest.js');
    return [bin, '--no-watchman', `--cacheDirectory=${path.join(this.workspace, 'cache')}`, ...args];
  }

  cliCommand(...args: string[]) {
    return [path.join(this.workspace, 'node_modules', 'jest-remaster', 'dist', 'bin.js'), ...args];
  }

  /** Runs Jest as a developer would: in band unless the arguments say otherwise, and not as CI. */
  jest(args: string[] = [], env: Record<string, string> = {}) {
    const resultFile = `${this.root}.json`;
    fs.rmSync(resultFile, { force: true });
    const workers = args.some((arg) => arg.startsWith('--maxWorkers')) ? [] : ['--runInBand'];
    const run = this.node(this.jestCommand(...workers, '--json', `--outputFile=${resultFile}`, ...args), env);
    const suites = fs.existsSync(resultFile) ? JSON.parse(fs.readFileSync(resultFile, 'utf8')).testResults : [];
    const results = suites.flatMap((suite) => suite.assertionResults);
    const byName = (valueOf) => Object.fromEntries(results.map((result) => [result.fullName, valueOf(result)]));
    return {
      ...run,
      /** Jest's own result for each test file. */
      suites,
      /** `passed`, `failed`, `pending` or `todo`, by full test name. */
      statuses: byName(({ status }) => status) as Record<string, string>,
      /** A test's failure messages with their stacks, by full test name. */
      errors: byName(({ failureMessages }) => stripVTControlCharacters(failureMessages.join('\n'))),
      failed: results.flatMap(({ status, fullName }) => (status === 'failed' ? fullName : [])) as string[],
      /** What our reporter printed. */
      summary: /^Golden (masters$|files:)[^]*/m
        .exec(run.stderr)?.[0]
        .replace(/^Test results written.*/m, '')
        .trim(),
    };
  }

  /** Runs the `jest-remaster` command. */
  cli(args: string[], env: Record<string, string> = {}) {
    return this.node(this.cliCommand(...args), env);
  }

  /** Commits everything, in a repository that it makes at the first call. */
  commit() {
    if (!fs.existsSync(this.path('.git'))) this.git('init', '--initial-branch=main');
    this.git('add', '--all');
    this.git('commit', '--allow-empty', '--message=work');
    return this;
  }

  git(...args: string[]) {
    const identity = ['user.name=test', 'user.email=test@example.com', 'commit.gpgsign=false', 'core.autocrlf=false'];
    return execFileSync('git', [...identity.flatMap((setting) => ['-c', setting]), ...args], {
      cwd: this.root,
      stdio: 'pipe',
    });
  }

  node(args: string[], env: Record<string, string> = {}) {
    const options = { cwd: this.root, env: localEnv(env), maxBuffer: 2 ** 28, timeout: 110_000 };
    const { status, stdout, stderr, error } = spawnSync(process.execPath, args, { ...options, encoding: 'utf8' });
    if (error) throw error;
    return { status, stdout, stderr };
  }
}
