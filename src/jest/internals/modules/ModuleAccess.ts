import type { JestEnvironment } from '@jest/environment';
import type { Circus } from '@jest/types';
import { unsupported } from '../../../model/errors';
import type { ModuleSystem } from '../../../patching/swapping/ModuleSystem';
import type { Place } from '../../../sandbox/Surroundings';
import { awaitRuntime } from '../runtime';
import { HAND_OVER } from './DoMockModules';
import type { Inside } from './handOver';
import { HookedModules } from './HookedModules';
import { stopWatchingVmModules } from './JestEsm';
import { stateOf } from './runtimeState';
import { UnhookedModules } from './UnhookedModules';

// The file that calls it spells this out again, since it runs inside the sandbox.
const RECEIVER = Symbol.for('jest-remaster.handOver');

/**
 * Finds a way to the modules of one sandbox. A setup file can hand over the `jest` object under any runtime. Where
 * the hooks attach, that file is taken off the list before Jest loads it, so that it costs a test file nothing.
 */
export class ModuleAccess {
  private modules?: HookedModules | UnhookedModules;
  private isSettled = false;

  constructor(
    private readonly environment: JestEnvironment,
    private readonly setupFiles: string[],
    private readonly place: Place,
  ) {
    if (Object.isExtensible(setupFiles) && !setupFiles.includes(HAND_OVER)) setupFiles.unshift(HAND_OVER);
    const receive = (inside: Inside): void => {
      Reflect.deleteProperty(environment.global, RECEIVER);
      this.modules = new UnhookedModules(inside, environment, place);
    };
    Object.defineProperty(environment.global, RECEIVER, { value: receive, configurable: true });
    awaitRuntime(environment, (runtime) => {
      // Met only at a later reset, it has loaded modules that the hooks never saw.
      const state = this.modules || this.isSettled ? undefined : stateOf(runtime);
      if (!state) return;
      this.withdrawSetupFile();
      this.modules = new HookedModules(runtime, state, environment, place.testFile);
    });
  }

  get(): ModuleSystem {
    this.settleOnOne();
    if (this.modules) return this.modules;
    throw unsupported(
      'PatchRegistry cannot get at the `jest` object, since this runner loads no `setupFiles`',
      'Use the standard runner',
    );
  }

  handle(event: Circus.Event): void {
    if (event.name === 'setup') {
      // Jest is through with the list, which is the project's, and a part of its cache keys.
      this.withdrawSetupFile();
      this.settleOnOne();
    }
    this.modules?.handle(event);
  }

  dispose(): void {
    this.withdrawSetupFile();
    if (this.modules instanceof UnhookedModules) this.modules.dispose();
    const context = this.environment.getVmContext();
    if (context) stopWatchingVmModules(context);
  }

  private settleOnOne(): void {
    if (this.isSettled) return;
    this.isSettled = true;
    if (!(this.modules instanceof HookedModules) || this.modules.isAttached()) return;
    this.modules = new UnhookedModules(this.modules.inside, this.environment, this.place);
  }

  private withdrawSetupFile(): void {
    Reflect.deleteProperty(this.environment.global, RECEIVER);
    if (this.setupFiles[0] === HAND_OVER) this.setupFiles.shift();
  }
}
