import { codeOf, messageOf } from '../../model/errors';

/** Loads one of Jest's environments, which the project has to install, since its version must be that of Jest. */
export function loadPeer<T>(entry: string, name: string): T {
  try {
    return require(name) as T;
  } catch (error) {
    // Yarn PnP has words of its own for it.
    const isAbsent = new RegExp(`^(Cannot find module '|.* tried to access )${name}[' ]`).test(messageOf(error));
    if (codeOf(error) !== 'MODULE_NOT_FOUND' || !isAbsent) throw error;
    const { installLine } = require('../../disk/commandLine') as typeof import('../../disk/commandLine');
    // eslint-disable-next-line preserve-caught-error -- the cause says no more than this
    throw new Error(`${entry} needs ${name}. Run: ${installLine(name)}\nFor Jest 29, ask for ${name}@29.`);
  }
}
