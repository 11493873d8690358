import { RemasterError } from '../model/errors';

/** `Jest 30.5.2 on Node 20.19.0` */
export function versions(): string {
  let jest = 'this Jest';
  try {
    const manifest = require.resolve('jest/package.json', { paths: [require.main?.path ?? '.', '.'] });
    jest = `Jest ${(require(manifest) as { version: string }).version}`;
  } catch {
    // A tool may have brought only Jest's inner packages.
  }
  return `${jest} on Node ${process.versions.node}`;
}

/** For undocumented behaviour that has changed, where there is no safe way to go on. */
export function unsupported(problem: string, workaround?: string): RemasterError {
  const otherwise = 'update jest-remaster, or go back to the versions that worked before.';
  return new RemasterError(
    `jest-remaster does not fully support ${versions()}: ${problem}.\n\n` +
      (workaround ? `${workaround}. Or ${otherwise}` : `Please ${otherwise}`),
  );
}
