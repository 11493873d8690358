// Breaks each guard in turn, in a copy of the checkout, and checks that a test fails. Arguments pick guards by name.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const ts = require('typescript');
const { checkout, scratchFolder } = require('../workspace');
const mutations = require('./mutations');

const copy = scratchFolder('mutate');
const words = process.argv.slice(2);
const picked = mutations.filter(([guard]) => words.length === 0 || words.some((word) => guard.includes(word)));

/** The tests that fail. The copy's own environment stays out of it, since that is being broken. */
function failuresIn(tests) {
  const flags = [
    '--json',
    '--env=node',
    '--reporters=summary',
    '--testNamePattern=^(?!Jest 29|.*the summary and|.*GitHub)',
  ];
  const args = [require.resolve('jest/bin/jest'), ...tests.map((name) => `${name}.test`), ...flags];
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: copy, maxBuffer: 2 ** 28 });
  if (stdout.length === 0) throw new Error(`Jest gave no results:\n${stderr}`);
  const results = JSON.parse(stdout).testResults.flatMap(({ assertionResults }) => assertionResults);
  return results.filter(({ status }) => status === 'failed');
}

function failuresWith(module, text, broken, tests) {
  const files = [path.join(copy, 'src', `${module}.ts`), path.join(copy, 'dist', `${module}.js`)];
  const originals = files.map((file) => fs.readFileSync(file, 'utf8'));
  if (!originals[0].includes(text)) throw new Error(`src/${module}.ts no longer has: ${text}`);
  const source = originals[0].replace(text, () => broken);
  fs.writeFileSync(files[0], source);
  fs.writeFileSync(files[1], ts.transpile(source, { module: 'commonjs', target: 'es2022', esModuleInterop: true }));
  try {
    return failuresIn([tests]);
  } finally {
    files.forEach((file, index) => fs.writeFileSync(file, originals[index]));
  }
}

try {
  const filter = (source) => {
    const name = path.basename(source);
    if (name === 'node_modules') fs.symlinkSync(source, path.join(copy, path.relative(checkout, source)), 'junction');
    return name !== 'node_modules' && name !== '.git';
  };
  fs.cpSync(checkout, copy, { recursive: true, filter });
  const [failing] = failuresIn([...new Set(picked.map((mutation) => mutation.at(-1)))]);
  if (failing) throw new Error(`"${failing.fullName}" fails as it is:\n${failing.failureMessages.join('\n')}`);
  for (const [guard, ...mutation] of picked) {
    const failures = failuresWith(...mutation).length;
    console.log(`${failures > 0 ? 'caught  ' : 'SURVIVED'} ${guard} (${failures} failed)`);
    if (failures === 0) process.exitCode = 1;
  }
} finally {
  fs.rmSync(copy, { recursive: true, force: true });
}
