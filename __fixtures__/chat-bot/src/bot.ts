import { execFileSync } from 'node:child_process';
import { SaltClient } from './salt';
import { getUser, type User } from './users';

/** The bot's replies to one chat command. */
export async function runCommand(line: string): Promise<string[]> {
  const [command, argument = 'latest'] = line.split(' ');
  const user = getUser();
  if (command === '!status') return status();
  if (command === '!deploy') return deploy(user, argument);
  return [`Sorry ${user.name}, I know only !status and !deploy.`];
}

async function status(): Promise<string[]> {
  const salt = new SaltClient('https://salt.invalid');
  const alive = await salt.low('test.ping');
  const versions = await salt.low('app.version');
  return Object.keys(alive).map((server) =>
    alive[server] ? `${server} runs ${versions[server]}` : `${server} is down`,
  );
}

async function deploy(user: User, release: string): Promise<string[]> {
  if (!user.admin) return [`Sorry ${user.name}, only admins may deploy.`];
  const response = await fetch(`https://releases.invalid/${release}`);
  const { tag } = (await response.json()) as { tag: string };
  execFileSync('./deploy.sh', ['--check', tag]);
  execFileSync('./deploy.sh', [tag], { timeout: 60000 });
  return [`Deploying ${tag} for ${user.name}.`, 'Done.'];
}
