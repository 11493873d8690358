// Usage: npm run bench -- [--rounds 7] [benchmark...]
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { scratchFolder } = require('../workspace');
const { install } = require('./install');

const suites = path.join(__dirname, 'suites');
const benchmarks = Object.assign({}, ...fs.readdirSync(suites).map((name) => require(path.join(suites, name))));
const { values, positionals } = parseArgs({
  options: { rounds: { type: 'string', default: '7' } },
  allowPositionals: true,
});
if (positionals.some((name) => !Object.hasOwn(benchmarks, name)) || !/^[1-9]\d*$/.test(values.rounds)) {
  console.error(`Usage: npm run bench -- [--rounds 7] [${Object.keys(benchmarks).join('] [')}]`);
  process.exit(2);
}

console.log(
  `Node ${process.version}, Jest ${require('jest').getVersion()}, ${os.availableParallelism()} × ${os.cpus()[0].model}\n`,
);
const workspace = scratchFolder('bench');
try {
  const installed = fs.readdirSync(install(workspace));
  for (const name of positionals.length > 0 ? positionals : Object.keys(benchmarks)) {
    benchmarks[name](workspace, Number(values.rounds)).forEach(print);
    const made = fs.readdirSync(workspace).filter((entry) => !installed.includes(entry));
    for (const entry of made) fs.rmSync(path.join(workspace, entry), { recursive: true });
  }
} finally {
  fs.rmSync(workspace, { recursive: true, force: true });
}

function print({ work, ratio, value, baseline, unit = 'ms', target }) {
  const verdict = target === undefined ? '' : `${ratio <= target ? 'meets' : 'MISSES'} ${Number(target.toFixed(2))}`;
  const sizes = `${value.toFixed(0)} / ${baseline.toFixed(0)} ${unit}`;
  console.log(`${work.padEnd(52)}${ratio.toFixed(2).padStart(6)} ×${sizes.padStart(20)}   ${verdict}`);
  if (ratio > target) process.exitCode = 1;
}
