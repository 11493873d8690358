import { RemasterError } from '../model/errors';

/** The command line itself is wrong. It exits with 2. */
export class UsageError extends RemasterError {}
