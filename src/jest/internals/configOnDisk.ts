import type { Config } from '@jest/types';
import { jestArguments, loadedModules } from './jestProcess';

interface JestConfig {
  readConfigs?(argv: object, projects: string[]): Promise<{ configs?: Config.ProjectConfig[] }>;
}

// Jest folds these into the config, where they look like the project's own settings.
const SELECTING_FLAGS = [
  ...['projects', 'selectProjects', 'ignoreProjects', 'rootDir', 'roots', 'moduleFileExtensions'],
  ...['testMatch', 'testRegex', 'testPathIgnorePatterns', 'modulePathIgnorePatterns'],
];

/** Whether the projects of this run may select other test files than their config does. `runCLI` hides its options. */
export function mayOverrideConfig(): boolean {
  const given = jestArguments();
  const isJestCommand = /[\\/]jest(-cli)?[\\/]bin[\\/]jest\.js$/.test(require.main?.filename ?? '') && '_' in given;
  return !isJestCommand || SELECTING_FLAGS.some((flag) => given[flag] !== undefined);
}

/** The projects of each config that this run may have started from, likeliest first. Jest does not say which it read. */
export async function* configsOnDisk(rootDir: string): AsyncGenerator<Config.ProjectConfig[]> {
  const { config, projects } = jestArguments();
  const [jestConfig] = loadedModules<JestConfig>(/[\\/]jest-config[\\/]build[\\/]index\.js$/);
  const isNamed = typeof config === 'string';
  for (const folder of new Set(isNamed || projects ? [process.cwd()] : [rootDir, process.cwd()])) {
    const found = await jestConfig
      ?.readConfigs?.({ _: [], ...(isNamed && { config }) }, [folder])
      .catch(() => undefined);
    if (found?.configs) yield found.configs;
  }
}
