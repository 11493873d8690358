import crypto from 'node:crypto';

// Taken now, since a test can spy on the module. The one-shot form is quicker, and came with Node 20.12.
const { createHash, hash } = crypto as Partial<typeof crypto> & Pick<typeof crypto, 'createHash'>;

const CHUNK = 1024 * 1024;

export function digest(content: string | Buffer): string {
  return hash ? hash('sha256', content) : createHash('sha256').update(content).digest('hex');
}

/** The digest of the parts as one text, without making a copy of a long one. */
export function digestOfParts(parts: string[]): string {
  // Adding strings copies nothing until the sum is read.
  const whole = parts.reduce((text, part) => text + part, '');
  if (whole.length <= CHUNK) return digest(whole);
  const hasher = createHash('sha256');
  for (const part of parts) {
    for (let start = 0, end; start < part.length; start = end) {
      end = start + CHUNK;
      // A surrogate pair must stay in one chunk.
      if ((part.codePointAt(end - 1) ?? 0) > 0xffff) end++;
      hasher.update(part.slice(start, end));
    }
  }
  return hasher.digest('hex');
}
