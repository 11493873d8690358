import type { JestEnvironment } from '@jest/environment';
import { withRemaster } from './jest/environment/withRemaster';
import { codeOf, messageOf } from './model/errors';

function loadJsdom(): typeof JestEnvironment {
  try {
    return (require('jest-environment-jsdom') as { default: typeof JestEnvironment }).default;
  } catch (error) {
    if (codeOf(error) !== 'MODULE_NOT_FOUND' || !messageOf(error).includes("'jest-environment-jsdom'")) throw error;
    // eslint-disable-next-line preserve-caught-error -- the cause says no more than this
    throw new Error(
      'jest-remaster/jsdom needs jest-environment-jsdom. Run: npm install --save-dev jest-environment-jsdom',
    );
  }
}

/** The environment over jsdom, for `testEnvironment: 'jest-remaster/jsdom'`. */
export default withRemaster(loadJsdom());
