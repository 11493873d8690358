// Scratch folders outside the checkout in which `jest-remaster` resolves as an installed package does.
const fs = require('node:fs');
const { createRequire } = require('node:module');
const os = require('node:os');
const path = require('node:path');

const checkout = path.join(__dirname, '..');
const tools = path.join(checkout, '__tests__');
const SOURCES = { 30: [checkout, tools], 29: [path.join(checkout, '__fixtures__', 'jest-29'), checkout, tools] };

/** Loads a package that only the tests and the linters need. */
const requireTool = createRequire(path.join(tools, 'package.json'));

function scratchFolder(purpose) {
  return fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), `jest-remaster-${purpose}-`)));
}

/** The package is copied and the rest is linked, so that the package finds this workspace's Jest. */
function createWorkspace(folder, major = 30) {
  const modules = path.join(folder, 'node_modules');
  const { files } = JSON.parse(fs.readFileSync(path.join(checkout, 'package.json'), 'utf8'));
  for (const name of ['package.json', ...files.filter((name) => name !== 'docs')]) {
    fs.cpSync(path.join(checkout, name), path.join(modules, 'jest-remaster', name), { recursive: true });
  }
  for (const source of SOURCES[major].map((root) => path.join(root, 'node_modules'))) {
    // The demo runs without the tools.
    for (const name of fs.existsSync(source) ? packagesIn(source) : []) {
      const link = path.join(modules, name);
      fs.mkdirSync(path.dirname(link), { recursive: true });
      if (!fs.existsSync(link)) fs.symlinkSync(path.join(source, name), link, 'junction');
    }
  }
  return folder;
}

function packagesIn(modules) {
  return fs.readdirSync(modules).flatMap((name) => {
    if (name.startsWith('.')) return [];
    return name.startsWith('@')
      ? fs.readdirSync(path.join(modules, name)).map((inner) => path.join(name, inner))
      : name;
  });
}

/** The environment of a developer's own shell, whatever runs this process. */
function localEnv(extra = {}) {
  const inherited =
    /^(CI$|CI_|CONTINUOUS_INTEGRATION|BUILD_|RUN_ID|GITHUB_|JEST_|FORCE_COLOR|NODE_ENV|NODE_OPTIONS|npm_)/;
  const kept = Object.entries(process.env).filter(([name]) => !inherited.test(name));
  // Jest knows each CI vendor's own variables, and takes CI=false to overrule them all.
  return { ...Object.fromEntries(kept), CI: 'false', ...extra };
}

module.exports = { checkout, tools, requireTool, scratchFolder, createWorkspace, localEnv };
