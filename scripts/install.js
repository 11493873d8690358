// Installs what is missing or out of date: for the build, for the tests and the linters, and the older Jest.
// Arguments pick some of these folders.
const { execSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const folders = process.argv.length > 2 ? process.argv.slice(2) : ['.', '__tests__', '__fixtures__/jest-29'];
const modified = (...parts) => fs.statSync(path.join(...parts), { throwIfNoEntry: false })?.mtimeMs ?? 0;

for (const cwd of folders.map((folder) => path.join(__dirname, '..', folder))) {
  if (modified(cwd, 'node_modules', '.package-lock.json') < modified(cwd, 'package-lock.json')) {
    execSync('npm ci --include=dev --ignore-scripts', { cwd, stdio: 'inherit' });
  }
}
