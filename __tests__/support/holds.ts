import fc from 'fast-check';

/** Asserts a property over random values, the same ones on every run unless SEED says otherwise. */
export function holds(arbitraries: fc.Arbitrary<unknown>[], assert: (...values) => void, numRuns = 1000) {
  const property = fc.property(fc.tuple(...arbitraries), (values) => void assert(...values));
  fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns });
}
