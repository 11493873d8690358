import { digest } from '../text/digest';

/** Tells a test file of one Jest project from all others, and can be a file's name. */
export function testFileKey({ id }: { id: string }, testFile: string): string {
  return digest(`${id} ${testFile}`).slice(0, 24);
}
