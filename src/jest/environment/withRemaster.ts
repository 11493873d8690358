import type { EnvironmentContext, JestEnvironment, JestEnvironmentConfig } from '@jest/environment';
import type { Circus } from '@jest/types';
import { describeValue, RemasterError } from '../../model/errors';
import { isThenable } from '../../model/eventually';
import type { Untyped } from '../../model/options';
import { API_KEY, createApi, installGlobals, type Api } from './api';
import { Interceptions } from './Interceptions';
import { Session } from './Session';

type EnvironmentClass = new (config: JestEnvironmentConfig, context: EnvironmentContext) => JestEnvironment;
type Handler = (event: Circus.Event, state: Circus.State) => void | Promise<void>;

const MARK = Symbol.for('jest-remaster.environment');

export function withRemaster<T extends new (...args: Untyped[]) => { global: unknown }>(BaseEnvironment: T): T {
  if (typeof BaseEnvironment !== 'function') {
    throw new RemasterError(
      `withRemaster needs an environment class, but got ${describeValue(BaseEnvironment)}. With require, pass the ` +
        "module's `default` or `TestEnvironment`.",
    );
  }
  if (MARK in BaseEnvironment) return BaseEnvironment;

  class RemasterEnvironment extends (BaseEnvironment as unknown as EnvironmentClass) {
    static readonly [MARK] = true;
    readonly #session: Session;
    readonly #interceptions: Interceptions;
    readonly #baseHandler: Handler | undefined;

    constructor(config: JestEnvironmentConfig, context: EnvironmentContext) {
      super(config, context);
      // The base may have its handler as a field, which would hide our method.
      const holder = Object.hasOwn(this, 'handleTestEvent') ? this : (BaseEnvironment.prototype as JestEnvironment);
      this.#baseHandler = (holder.handleTestEvent as Handler | undefined)?.bind(this);
      Reflect.deleteProperty(this, 'handleTestEvent');

      const global = this.global as unknown as typeof globalThis;
      this.#session = new Session(config, context, this);
      const { file } = this.#session;
      this.#interceptions = new Interceptions(this, config.projectConfig.setupFiles, file);
      const api: Api = {
        ...createApi(file, this.#interceptions, config.projectConfig.testRunner),
        withRemaster,
        Environment: RemasterEnvironment,
      };
      Object.defineProperty(global, API_KEY, { value: api, configurable: true });
      installGlobals(global, api);
    }

    // @ts-expect-error Jest's type declares it as a field, but subclasses must be able to call it through `super`.
    override handleTestEvent(event: Circus.Event, state: Circus.State): void | Promise<void> {
      // The base goes first, so that a test which it fails writes nothing.
      const pending = this.#baseHandler?.(event, state);
      if (isThenable(pending)) return pending.then(() => this.#handle(event, state));
      return this.#handle(event, state);
    }

    override teardown(): Promise<void> {
      this.#interceptions.dispose();
      this.#session.dispose();
      return super.teardown();
    }

    #handle(event: Circus.Event, state: Circus.State): void | Promise<void> {
      this.#interceptions.handle(event);
      return this.#session.handle(event, state);
    }
  }
  return RemasterEnvironment as unknown as T;
}
