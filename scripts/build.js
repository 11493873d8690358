const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const root = path.join(__dirname, '..');

// tsc leaves the output of a deleted source behind, and it would get packed.
fs.rmSync(path.join(root, 'dist'), { recursive: true, force: true });
// An install from git builds twice, and need not check the types. `npm run typecheck` does.
execFileSync(process.execPath, [require.resolve('typescript/lib/tsc.js'), '--noCheck'], {
  cwd: root,
  stdio: 'inherit',
});
fs.chmodSync(path.join(root, 'dist', 'bin.js'), 0o755);
