// Runs the tests on other releases of Node, which micromamba fetches from conda-forge.
// Usage: npm run test:nodes -- [22] [24] [26] [Jest's arguments]
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { checkout } = require('./workspace');

const isMajor = (arg) => /^\d+$/.test(arg);
const args = process.argv.slice(2);
const majors = args.some(isMajor) ? args.filter(isMajor) : ['22', '24', '26'];

/** The folder with the programs of that release. */
function install(major) {
  const prefix = path.join(checkout, 'node_modules', '.cache', 'nodes', major);
  const folder = process.platform === 'win32' ? prefix : path.join(prefix, 'bin');
  if (fs.existsSync(folder)) return folder;
  const channel = ['--override-channels', '--channel', 'conda-forge'];
  const create = ['create', '--yes', '--quiet', '--prefix', prefix, ...channel, `nodejs=${major}`];
  if (spawnSync('micromamba', create, { stdio: 'inherit' }).status === 0) return folder;
  fs.rmSync(prefix, { recursive: true, force: true });
  console.error(`Could not install Node ${major}. Install micromamba, or switch to that Node and run npm test.`);
  process.exit(1);
}

for (const major of majors) {
  const folder = install(major);
  // What the tests start by name must be that release too.
  const options = { stdio: 'inherit', env: { ...process.env, PATH: folder + path.delimiter + process.env.PATH } };
  const node = (...own) => spawnSync(path.join(folder, 'node'), own, options).status;
  node('--version');
  if (node(require.resolve('jest/bin/jest'), ...args.filter((arg) => !isMajor(arg))) !== 0) process.exitCode = 1;
}
