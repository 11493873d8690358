import timers from 'node:timers/promises';
import type { Circus } from '@jest/types';

// Taken now, since a test can spy on the module.
const nextTurn = timers.setImmediate;

/**
 * Node tells of an unhandled rejection only when the event loop turns, which synchronous tests never let it. Jest 30
 * then files it under its test, and looks no more if that has ended. This fails such a test, unless the rejection is
 * an old one of a test that has nothing to write.
 */
export async function failOnLateRejections(tests: Circus.TestEntry[], writers: Set<Circus.TestEntry>): Promise<void> {
  const watched = tests.filter((test) => writers.has(test) || rejectionsOf(test).length === 0);
  await nextTurn();
  for (const test of watched) test.errors.push(...rejectionsOf(test));
}

function rejectionsOf(test: Circus.TestEntry): unknown[] {
  return [...((test.unhandledRejectionErrorByPromise as Map<unknown, unknown> | undefined)?.values() ?? [])];
}
