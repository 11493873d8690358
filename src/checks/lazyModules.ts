import { lazily } from '../disk/nodeFs';

// A passing check needs none of these, and they bring in diff, chalk and micromatch.
export const failures = lazily<typeof import('../review/failures')>(() => require('../review/failures'));
export const failureErrors = lazily<typeof import('./failureErrors')>(() => require('./failureErrors'));
export const polling = lazily<typeof import('./isPolled')>(() => require('./isPolled'));
