const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { localEnv } = require('../workspace');

const CONFIGS = {
  plain: { testEnvironment: 'node' },
  empty: { testEnvironment: './empty.js' },
  preset: { preset: 'jest-remaster' },
  remaster: { testEnvironment: 'jest-remaster', reporters: ['default', 'jest-remaster/reporter'] },
};

/** A Jest project to be measured. It has no transform, which would only water the ratios down. */
class Suite {
  constructor(workspace, kind, files) {
    this.workspace = workspace;
    this.root = fs.mkdtempSync(path.join(workspace, 'suite-'));
    this.write({ 'package.json': JSON.stringify({ jest: { ...CONFIGS[kind], transform: {} } }), ...files });
  }

  write(files) {
    for (const [name, text] of Object.entries(files)) {
      const file = path.join(this.root, name);
      fs.mkdirSync(path.dirname(file), { recursive: true });
      fs.writeFileSync(file, text);
    }
  }

  remove(name) {
    fs.rmSync(path.join(this.root, name), { recursive: true, force: true });
  }

  /** One whole Jest process. */
  run({ args = [], ...expected } = {}) {
    const inBand = args.some((arg) => arg.startsWith('--maxWorkers')) ? [] : ['--runInBand'];
    const flags = [...inBand, '--no-watchman', `--cacheDirectory=${path.join(this.workspace, 'cache')}`, ...args];
    return this.measure(this.resolve('jest', 'bin/jest.js'), flags, expected);
  }

  command(args, prints, env) {
    return this.measure(this.resolve('jest-remaster', 'dist/bin.js'), args, { prints, env });
  }

  resolve(name, file) {
    return path.join(require.resolve(`${name}/package.json`, { paths: [this.workspace] }), '..', file);
  }

  /** The exit code and the output are checked, so that a broken run cannot pass for a fast one. */
  measure(bin, args, { env = {}, status = 0, prints = '' }) {
    const command = ['-r', path.join(__dirname, 'peakMemory.js'), bin, ...args];
    const options = {
      cwd: this.root,
      env: localEnv(env),
      maxBuffer: 2 ** 30,
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    };
    const start = performance.now();
    const run = spawnSync(process.execPath, command, options);
    const ms = performance.now() - start;
    const output = `${run.stdout}${run.stderr}`;
    if (run.status !== status || !output.includes(prints)) {
      throw new Error(`Expected exit code ${status} and "${prints}", but got ${run.status}:\n${output.slice(-2000)}`);
    }
    return { ms, mebibytes: Number(run.output[3]) / 1024, output };
  }
}

module.exports = { Suite };
