import type { Config } from '@jest/types';
import { awaitRuntime } from './modules/runtime';

/**
 * Jest lays a docblock's `@jest-environment-options` over the config's one level deep, so its `remaster` replaces the
 * config's whole. Only the runtime, which is built right after the environment, gets the config as it was.
 */
export function awaitProjectOptions(environment: object, id: string, receive: (options: unknown) => void): void {
  awaitRuntime(environment, (runtime) => {
    const fields = Object.values(runtime) as (Partial<Config.ProjectConfig> | undefined)[];
    const options = fields.find((field) => field?.id === id && field.testEnvironmentOptions)?.testEnvironmentOptions;
    if (options) receive(options.remaster);
  });
}
