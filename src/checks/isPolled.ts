// A polling helper takes a check that returns for one that passed, so inside one a check has to throw in every mode.
// Nothing tells a callback that it is being polled, so this goes by the code that led to the call.
import { fileURLToPath } from 'node:url';
import { readFile } from '../disk/read';
import { quietly } from '../disk/write';
import { isInstalled } from '../model/paths';
import { framesBelow } from '../sandbox/framesBelow';
import type { Site } from '../sandbox/Realm';
import { enclosingBlocks, type Block } from '../text/enclosingBlocks';
import { escapeRegExp } from '../text/escapeRegExp';
import type { TestFile } from './TestFile';

const HELPER =
  /^_?(p|async|promise)?(wait(For|Until)?(Expect|Assert|Condition)\w*|wait(For|Until)|poll(Until|For)?|retry(Until\w*|Assert\w*)?|eventually|until|toPass|backOff)$/i;
const HELPER_MODULE = /[\\/]node_modules[\\/](?!.*node_modules).*(\bwait-?(for|until)|retry|\bpoll)/i;
const MAX_FRAMES = 22;
const MAX_MENTIONS = 200;

// Reading sources through their maps is slow, and a suite of thousands of cases has few call sites.
const verdicts = new WeakMap<object, Map<string, boolean>>();

/** `site` is that of the call which is under way. */
export function isPolled(testFile: TestFile, site: () => Site): boolean {
  if (!verdicts.has(testFile)) verdicts.set(testFile, new Map());
  const known = verdicts.get(testFile)!;
  const all = framesBelow(isPolled, MAX_FRAMES) ?? [];
  const end = all.findIndex((frame) => frame.getFileName()?.includes('jest-circus'));
  const frames = end < 0 ? all : all.slice(0, end);
  const key = frames.map((frame) => `${frame.getFileName()} ${frame.getPosition()}`).join();
  let verdict = known.get(key);
  if (verdict === undefined) {
    verdict = frames.some(isInHelper) || isWrittenInPoll(site(), frames, testFile.place.testFile);
    known.set(key, verdict);
  }
  return verdict;
}

function isInHelper(frame: NodeJS.CallSite): boolean {
  return HELPER.test(frame.getFunctionName() ?? '') || HELPER_MODULE.test(frame.getFileName() ?? '');
}

function positionsIn({ stack = '' }: Site): [file: string, line: number, column: number][] {
  return [...stack.matchAll(/^\s+at (?:async )?(?:.*? \()?(.+):(\d+):(\d+)\)?$/gm)]
    .filter(([, file]) => isUsers(file!))
    .map(([, file, line, column]) => [file!, Number(line), Number(column)]);
}

/** After an `await` in its callback the helper is off the stack, and a loop of the test's own never was on it. */
function isWrittenInPoll(site: Site, frames: NodeJS.CallSite[], testFile: string): boolean {
  const isAtFrame = positionsIn(site).some(([file, line, column]) => {
    const source = sourceOf(file);
    const position = source.split('\n', line - 1).reduce((sum, text) => sum + text.length + 1, column - 1);
    return isInPollingCode(source, position);
  });
  if (isAtFrame) return true;
  // With `waitFor(() => expectPage())`, the stack ends in `expectPage`, and only the test's source tells who called it.
  const outermost = frames.findLast((frame) => isUsers(frame.getFileName() ?? ''));
  const name = outermost?.getFunctionName()?.split('.').at(-1);
  if (!name) return false;
  const source = sourceOf(testFile);
  const mentions = [...source.matchAll(new RegExp(`(?<![\\w$])${escapeRegExp(name)}(?=\\s*[(),])`, 'g'))];
  return mentions.slice(0, MAX_MENTIONS).some(({ index }) => isInPollingCode(source, index));
}

function isUsers(file: string): boolean {
  return file !== '' && !isInstalled(file) && !file.startsWith('node:');
}

function sourceOf(file: string): string {
  let source = '';
  quietly(() => (source = readFile(file.startsWith('file:') ? fileURLToPath(file) : file)?.toString() ?? ''));
  return source;
}

function isInPollingCode(source: string, position: number): boolean {
  const blocks = enclosingBlocks(source, position);
  return blocks.some((block, index) => {
    return (block.bracket === '(' && HELPER.test(block.word)) || isRetryLoop(source, block, blocks[index + 1]);
  });
}

/** `while (…) { try { … } catch`, or the same with a `for` that the `try` leaves. */
function isRetryLoop(source: string, block: Block, loop: Block | undefined): boolean {
  if (block.word !== 'try' || !/^\}\s*catch\b/.test(source.slice(block.end, block.end + 200))) return false;
  if (loop?.word === 'while' || loop?.word === 'do') return true;
  return loop?.word === 'for' && /\b(return|break)\b/.test(source.slice(block.start, block.end));
}
