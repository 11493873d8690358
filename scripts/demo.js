// Shows the whole loop on a scratch copy of the bot example.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const chalk = require('chalk');
const { checkout, createWorkspace, localEnv, scratchFolder } = require('./workspace');

const workspace = scratchFolder('demo');
const project = path.join(workspace, 'bot');

const BINS = {
  jest: ['jest/bin/jest.js', '--no-watchman', `--cacheDirectory=${path.join(workspace, 'cache')}`],
  'jest-remaster': ['jest-remaster/dist/bin.js'],
};

function step(title, command, expectedStatus) {
  console.log(`\n${chalk.bold.inverse(` ${title} `)}\n${chalk.bold(`$ npx ${command}`)}\n`);
  const [name, ...flags] = command.split(' ');
  const [bin, ...ownFlags] = BINS[name];
  const args = [path.join(workspace, 'node_modules', bin), ...ownFlags, ...flags];
  // With no keyboard, review prints its pages.
  const { status } = spawnSync(process.execPath, args, { cwd: project, env: localEnv(), stdio: ['ignore', 1, 1] });
  if (status !== expectedStatus) {
    throw new Error(`${command} exited with ${status}, and the demo expected ${expectedStatus}.`);
  }
}

try {
  createWorkspace(workspace);
  fs.cpSync(path.join(checkout, '__fixtures__', 'bot'), project, { recursive: true });
  step('1. The bot matches its expected files', 'jest', 0);

  const bot = path.join(project, 'bot.ts');
  fs.writeFileSync(bot, fs.readFileSync(bot, 'utf8').replace('Hello', 'Welcome'));
  step('2. Now it says "Welcome" for "Hello". CI only compares, and fails', 'jest --ci', 1);
  step('3. A plain run rewrites the files and fails once, so that they get reviewed', 'jest', 1);
  step('4. Green again, but the rewrites still wait', 'jest', 0);
  step('5. The review shows each edit once', 'jest-remaster review', 0);
  step('6. It was not meant, so the files go back', 'jest-remaster revert', 0);
} finally {
  fs.rmSync(workspace, { recursive: true, force: true });
}
