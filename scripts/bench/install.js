// Benchmarks run on what users get: the tarball, installed by npm beside real copies of Jest and the peers.
const { execSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { checkout, localEnv, requireTool } = require('../workspace');

const BESIDE = ['jest', 'jest-environment-node', 'jest-file-snapshot', 'eslint'];

function install(workspace) {
  const npm = (args, cwd) => execSync(`npm ${args}`, { cwd, env: localEnv(), encoding: 'utf8', stdio: 'pipe' });
  const packed = npm(`pack --ignore-scripts --json --pack-destination "${workspace}"`, checkout);
  const [{ filename }] = JSON.parse(packed.slice(packed.search(/^\[/m)));
  const versions = BESIDE.map((name) => `${name}@${requireTool(`${name}/package.json`).version}`);
  fs.writeFileSync(path.join(workspace, 'package.json'), '{ "private": true }');
  npm(`install --prefer-offline --no-audit --no-fund ./${filename} ${versions.join(' ')}`, workspace);
  return workspace;
}

module.exports = { install };
