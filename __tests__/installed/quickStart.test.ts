import fs from 'node:fs';
import path from 'node:path';
import { checkout } from '../../scripts/workspace';
import { builtCopy, Scratch } from './Scratch';

const readme = fs.readFileSync(path.join(checkout, 'README.md'), 'utf8');

// This installs from the registry, or from npm's cache.
test("the README's commands, copied in order into an empty folder, lead to what it says", () => {
  const top = new Scratch();
  const commit = 'git -c user.name=t -c user.email=t@example.com -c commit.gpgsign=false commit -qm built';
  top.must(`mv "${builtCopy().root}" jest-remaster; mkdir empty; cd jest-remaster; git init -q; git add .; ${commit}`);
  const typed = (lines: string) => top.sh(`cd empty\n${lines}`);
  const greeting = () => top.read('empty/cases/greet/expected_0.txt');

  const commands = [...readme.matchAll(/^```sh\n([^]*?)^```/gm)].map(([, block]) => block).join('');
  expect(typed(commands)).toEqual({ status: 0, output: expect.stringMatching(/Golden files: 5 passed, 5 total\n$/) });
  expect(greeting()).toBe('Hello, world!\n');

  top.write({ 'empty/bot.js': top.read('empty/bot.js').replace('Hello', 'Welcome') });
  const { status, output } = typed('npx jest');
  expect(status).toBe(1);
  expect(readme).toContain(`\`\`\`text\n${/^Golden masters[^]*/m.exec(output)}\`\`\``);
  expect([typed('npx jest').status, typed('npx jest-remaster status').status]).toEqual([0, 1]);
  typed('npx jest-remaster revert');
  expect(greeting()).toBe('Hello, world!\n');

  const docblock = /`(\/\*\* @jest-environment .*?)`/.exec(
    fs.readFileSync(path.join(checkout, 'docs/setup.md'), 'utf8'),
  )[1];
  top.write({ 'empty/bot.test.js': `${docblock}\n${top.read('empty/bot.test.js')}` });
  expect([typed('rm jest.config.js; npx jest -u').status, greeting()]).toEqual([0, 'Welcome, world!\n']);
}, 600_000);
