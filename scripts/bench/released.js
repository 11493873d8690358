// The last release, built from git, for the benchmarks that must not fall behind it.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { checkout, createWorkspace } = require('../workspace');

const RELEASE = 'b6d7107';

/** A workspace inside this one that has the release installed. */
function releasedWorkspace(workspace) {
  const source = fs.mkdtempSync(path.join(workspace, 'source-'));
  const archive = execFileSync('git', ['archive', RELEASE, 'src', 'package.json', 'tsconfig.json'], {
    cwd: checkout,
    maxBuffer: 2 ** 28,
  });
  execFileSync('tar', ['-x'], { cwd: source, input: archive });
  execFileSync(process.execPath, [require.resolve('typescript/lib/tsc.js'), '--noCheck'], { cwd: source });
  return createWorkspace(fs.mkdtempSync(path.join(workspace, 'released-')), 30, source);
}

module.exports = { releasedWorkspace };
