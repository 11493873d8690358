import { ancestorsOf, relativeTo } from '../model/paths';
import { visible } from '../text/strings';
import { namesIn, realPath } from './read';

/** The nearest folder with a package.json or a Jest config, which is where Jest itself stops looking. */
export function projectOf(folder: string): string {
  return [folder, ...ancestorsOf(folder)].find((own) => namesIn(own).some(marksProject)) ?? folder;
}

export function marksProject(name: string): boolean {
  return /^(package\.json|jest\.config\.\w+)$/.test(name);
}

const MANAGERS = {
  npm: { run: 'npx', add: 'npm install --save-dev', lockfile: /^(package-lock|npm-shrinkwrap)\.json$/ },
  pnpm: { run: 'pnpm exec', add: 'pnpm add --save-dev', lockfile: /^pnpm-lock\.yaml$/ },
  yarn: { run: 'yarn', add: 'yarn add --dev', lockfile: /^yarn\.lock$/ },
  bun: { run: 'bunx', add: 'bun add --dev', lockfile: /^bun\.lockb?$/ },
};

type Manager = (typeof MANAGERS)[keyof typeof MANAGERS];

/** What to type in the current folder to start the command with these arguments, on that project if one is given. */
export function commandLine(project: string | undefined, args: string): string {
  const here = realPath(process.cwd());
  const isElsewhere = project !== undefined && relativeTo(projectOf(here), realPath(project)) !== '.';
  const way = isElsewhere ? ` --project ${shellWord(relativeTo(here, realPath(project)))}` : '';
  return `${packageManager().run} jest-remaster ${args}${way}`;
}

/** What to type to add a package to the project. */
export function installLine(name: string): string {
  return `${packageManager().add} ${name}`;
}

/** A path or a glob as one word of a command, which a shell passes on as it is. */
export function shellWord(text: string): string {
  const word = visible(text.startsWith('-') ? `./${text}` : text);
  if (/^[\w./@-]+$/.test(word)) return word;
  // cmd.exe knows no other quotes. PowerShell and POSIX shells look inside these.
  if (!/[$`"\\!]/.test(word)) return `"${word}"`;
  return `'${word.replaceAll("'", process.platform === 'win32' ? "''" : "'\\''")}'`;
}

/** The one that started us. npx is also used in others' projects, so for npm the nearest lockfile decides. */
function packageManager(): Manager {
  const starter = process.versions.pnp
    ? 'yarn'
    : /^(pnpm|yarn|bun)\//.exec(process.env.npm_config_user_agent ?? '')?.[1];
  if (starter) return MANAGERS[starter as keyof typeof MANAGERS];
  for (const folder of [process.cwd(), ...ancestorsOf(process.cwd())]) {
    const names = namesIn(folder);
    const manager = Object.values(MANAGERS).find(({ lockfile }) => names.some((name) => lockfile.test(name)));
    if (manager) return manager;
  }
  return MANAGERS.npm;
}
