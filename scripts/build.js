// Compiles src into dist. It checks no types, which `npm run typecheck` does.
const { execFileSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');

const root = path.join(__dirname, '..');
const dist = path.join(root, 'dist');
const stamp = path.join(root, 'node_modules', '.cache', 'build');

/** A digest of all that goes into the build, and of all that came out. */
function state() {
  const below = (folder) => fs.readdirSync(folder, { recursive: true }).map((name) => path.join(folder, name));
  const settings = [__filename, path.join(root, 'tsconfig.json'), require.resolve('typescript/package.json')];
  const hash = createHash('sha256');
  for (const file of [...settings, ...below(path.join(root, 'src')), ...below(dist)].sort()) {
    if (fs.statSync(file).isFile()) hash.update(file).update(fs.readFileSync(file));
  }
  return hash.digest('hex');
}

// An install from git runs this twice.
if (!fs.existsSync(dist) || !fs.existsSync(stamp) || fs.readFileSync(stamp, 'utf8') !== state()) {
  // tsc leaves the output of a deleted source behind, and it would get packed.
  fs.rmSync(dist, { recursive: true, force: true });
  execFileSync(process.execPath, [require.resolve('typescript/lib/tsc.js'), '--noCheck'], {
    cwd: root,
    stdio: 'inherit',
  });
  fs.chmodSync(path.join(dist, 'bin.js'), 0o755);
  fs.mkdirSync(path.dirname(stamp), { recursive: true });
  fs.writeFileSync(stamp, state());
}
