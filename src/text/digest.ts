import crypto from 'node:crypto';

// Taken now, since a test can spy on the module. The one-shot form is quicker, and came with Node 20.12.
const { createHash, hash } = crypto as Partial<typeof crypto> & Pick<typeof crypto, 'createHash'>;

export function digest(content: string | Buffer): string {
  return hash ? hash('sha256', content) : createHash('sha256').update(content).digest('hex');
}
