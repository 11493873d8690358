import type JsdomEnvironment from 'jest-environment-jsdom';
import { loadPeer } from './jest/environment/refusals';
import { withRemaster } from './jest/environment/withRemaster';

const jsdom = loadPeer<{ default: typeof JsdomEnvironment }>('jest-remaster/jsdom', 'jest-environment-jsdom');

/** The environment over jsdom, for `testEnvironment: 'jest-remaster/jsdom'`. */
export default withRemaster(jsdom.default);
