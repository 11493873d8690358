// Installs the dependencies of the checkout, and the older Jest, where they are missing or out of date.
const { execSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const root = path.join(__dirname, '..');
const modified = (...parts) => fs.statSync(path.join(...parts), { throwIfNoEntry: false })?.mtimeMs ?? 0;

for (const cwd of [root, path.join(root, '__fixtures__', 'jest-29')]) {
  if (modified(cwd, 'node_modules', '.package-lock.json') < modified(cwd, 'package-lock.json')) {
    execSync('npm ci --include=dev --ignore-scripts', { cwd, stdio: 'inherit' });
  }
}
