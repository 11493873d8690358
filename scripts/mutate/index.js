// Breaks each guard in turn, in a copy of the checkout, and checks that a test fails. Arguments pick guards by name, or
// by their file in `guards`. A guard is a list: its name, its file in src, the text that makes it, what breaks it, the
// test file that must notice and, to save time, a pattern for the names of the tests to run.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const ts = require('typescript');
const { checkout, scratchFolder } = require('../workspace');

const words = process.argv.slice(2);
const picked = fs.readdirSync(path.join(__dirname, 'guards')).flatMap((file) => {
  const isPicked = ([guard]) =>
    words.length === 0 || words.some((word) => file === `${word}.js` || guard.includes(word));
  return require(`./guards/${file}`).filter(isPicked);
});

for (const [, module, text] of picked) {
  const source = fs.readFileSync(path.join(checkout, 'src', `${module}.ts`), 'utf8');
  if (!source.includes(text)) throw new Error(`src/${module}.ts no longer has: ${text}`);
}

const copy = scratchFolder('mutate');

/** The tests that fail. The copy's own environment stays out of it, since that is being broken. */
function failuresIn(tests, names = '^(?!Jest 29)') {
  const flags = ['--json', '--env=node', '--reporters=summary', `--testNamePattern=${names}`];
  const args = [require.resolve('jest/bin/jest'), `/${tests}.test`, ...flags];
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: copy, maxBuffer: 2 ** 28 });
  if (stdout.length === 0) throw new Error(`Jest gave no results:\n${stderr}`);
  const results = JSON.parse(stdout).testResults.flatMap(({ assertionResults }) => assertionResults);
  if (results.every(({ status }) => status === 'pending')) throw new Error(`No test of ${tests} matches: ${names}`);
  return results.filter(({ status }) => status === 'failed');
}

function failuresWith(module, text, broken, tests, names) {
  const files = [path.join(copy, 'src', `${module}.ts`), path.join(copy, 'dist', `${module}.js`)];
  const originals = files.map((file) => fs.readFileSync(file, 'utf8'));
  const source = originals[0].replace(text, () => broken);
  fs.writeFileSync(files[0], source);
  fs.writeFileSync(files[1], ts.transpile(source, { module: 'commonjs', target: 'es2022', esModuleInterop: true }));
  try {
    return failuresIn(tests, names);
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
  const knownToPass = new Set();
  for (const [guard, module, text, broken, tests, names] of picked) {
    const [failing] = knownToPass.has(`${tests} ${names}`) ? [] : failuresIn(tests, names);
    if (failing) throw new Error(`"${failing.fullName}" fails as it is:\n${failing.failureMessages.join('\n')}`);
    knownToPass.add(`${tests} ${names}`);
    const failures = failuresWith(module, text, broken, tests, names).length;
    console.log(`${failures > 0 ? 'caught  ' : 'SURVIVED'} ${guard} (${failures} failed)`);
    if (failures === 0) process.exitCode = 1;
  }
} finally {
  fs.rmSync(copy, { recursive: true, force: true });
}
