// Shows the whole loop on a scratch copy of the bot example.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const chalk = require('chalk');
const { checkout, createWorkspace, localEnv, scratchFolder } = require('./workspace');

const workspace = scratchFolder('demo');
const project = path.join(workspace, 'bot');

function step(title, flags, expectedStatus) {
  console.log(`\n${chalk.bold.inverse(` ${title} `)}\n${chalk.bold(['$ npx jest', ...flags].join(' '))}\n`);
  const jest = path.join(workspace, 'node_modules', 'jest', 'bin', 'jest.js');
  const args = [jest, '--no-watchman', `--cacheDirectory=${path.join(workspace, 'cache')}`, ...flags];
  const { status } = spawnSync(process.execPath, args, { cwd: project, env: localEnv(), stdio: ['ignore', 1, 1] });
  if (status !== expectedStatus)
    throw new Error(`Jest exited with ${status}, and the demo expected ${expectedStatus}.`);
}

try {
  createWorkspace(workspace);
  fs.cpSync(path.join(checkout, '__fixtures__', 'bot'), project, { recursive: true });
  step('1. The bot matches its expected files', [], 0);

  const bot = path.join(project, 'bot.ts');
  fs.writeFileSync(bot, fs.readFileSync(bot, 'utf8').replace('Hello', 'Welcome'));
  step('2. Now it says "Welcome" for "Hello". CI only compares, and fails', ['--ci'], 1);
  step('3. A plain run rewrites the files and fails once, so that they get reviewed', [], 1);
  step('4. Green again', [], 0);
} finally {
  fs.rmSync(workspace, { recursive: true, force: true });
}
