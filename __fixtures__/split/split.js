#!/usr/bin/env node
// `split --to FOLDER [FILE]`: writes each chapter of a Markdown text to a file of its own.
const fs = require('node:fs');
const path = require('node:path');
const { parseArgs } = require('node:util');

const { values, positionals } = parseArgs({ options: { to: { type: 'string' } }, allowPositionals: true });
const [file] = positionals;

function fail(message, exitCode) {
  console.error(message);
  process.exit(exitCode);
}

if (!values.to) fail('Usage: split --to FOLDER [FILE]', 2);
if (file && !fs.existsSync(file)) fail(`split: cannot find ${path.resolve(file)}`, 1);

const chapters = fs.readFileSync(file ?? 0, 'utf8').split(/^(?=# )/m);
fs.mkdirSync(values.to, { recursive: true });
for (const chapter of chapters) {
  const title = chapter.split('\n')[0].toLowerCase();
  const target = path.resolve(values.to, `${title.match(/\w+/g).join('-')}.md`);
  fs.writeFileSync(target, `${chapter.trim()}\n`);
  console.log(`Wrote ${target}`);
}
