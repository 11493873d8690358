// The first release, built from git, for the benchmarks that must not fall behind it.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { checkout } = require('../workspace');

const RELEASE = 'b6d7107';

/** A workspace inside this one that has the release installed, and finds all else in the outer one. */
function releasedWorkspace(workspace) {
  const source = fs.mkdtempSync(path.join(workspace, 'source-'));
  const archive = execFileSync('git', ['archive', RELEASE, 'src', 'package.json', 'tsconfig.json'], {
    cwd: checkout,
    maxBuffer: 2 ** 28,
  });
  execFileSync('tar', ['-x'], { cwd: source, input: archive });
  fs.symlinkSync(path.join(checkout, 'node_modules'), path.join(source, 'node_modules'), 'junction');
  execFileSync(process.execPath, [require.resolve('typescript/lib/tsc.js'), '--noCheck'], { cwd: source });
  const released = fs.mkdtempSync(path.join(workspace, 'released-'));
  for (const name of ['package.json', 'dist']) {
    fs.cpSync(path.join(source, name), path.join(released, 'node_modules', 'jest-remaster', name), { recursive: true });
  }
  return released;
}

module.exports = { releasedWorkspace };
