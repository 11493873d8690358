// Runs ESLint and Prettier. Then it packs the package, and checks the tarball's manifest and types as each kind of
// consumer resolves them.
const { execSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { checkout, scratchFolder, tools } = require('../workspace');

const folder = scratchFolder('tarball');
const run = (command) => execSync(command, { cwd: checkout, stdio: 'inherit' });
const tool = (name, args) => run(`"${path.join(tools, 'node_modules', '.bin', name)}" ${args}`);

try {
  tool('eslint', '.');
  tool('prettier', '--check .');
  run(`npm pack --silent --pack-destination "${folder}"`);
  const tarball = path.join(folder, fs.readdirSync(folder)[0]);
  tool('publint', `run --strict "${tarball}"`);
  // Only Jest loads the preset, so it has no types.
  tool('attw', `"${tarball}" --no-definitely-typed --exclude-entrypoints jest-preset`);
} catch (error) {
  // The tool has said what is wrong.
  if (!error.status) throw error;
  process.exitCode = 1;
} finally {
  fs.rmSync(folder, { recursive: true, force: true });
}
