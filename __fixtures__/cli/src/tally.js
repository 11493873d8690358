const { readFile } = require('node:fs/promises');
const path = require('node:path');

/** `tally FILE`: prints how often each word occurs. */
async function main(args, cwd = process.cwd()) {
  if (args.length !== 1) {
    console.error('Usage: tally FILE');
    process.exit(2);
  }
  const words = (await readFile(path.resolve(cwd, args[0]), 'utf8')).toLowerCase().match(/\p{L}+/gu) ?? [];
  const counts = new Map();
  for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1);
  for (const [word, count] of [...counts].sort((a, b) => b[1] - a[1])) process.stdout.write(`${count} ${word}\n`);
  console.log('%d words', words.length);
  if (words.length === 0) {
    console.warn(`tally: ${args[0]} has no words`);
    process.exitCode = 1;
  }
}

module.exports = { main };
