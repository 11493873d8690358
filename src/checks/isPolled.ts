// A polling helper takes a check that returns for one that passed, so inside one a check has to throw in every mode.
// Nothing tells a callback that it is being polled, so this goes by the code that led to the call. That is a guess, and
// `failIfSwallowed` keeps a wrong one from ending in a pass or a write.
import { fileURLToPath } from 'node:url';
import { readFile } from '../disk/read';
import { orNothing } from '../model/errors';
import { isInstalled } from '../model/paths';
import type { Attempt, Poll } from '../sandbox/Attempt';
import { framesBelow, type Site } from '../sandbox/Realm';
import { escapeRegExp, visible } from '../text/strings';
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

/** For a call that has checked these files. */
export function noteRepeats({ polls }: Attempt, paths: string[]): void {
  const checked = new Set(paths);
  for (const poll of polls) poll.isRepeated ||= poll.paths.some((path) => checked.has(path));
}

/** Real polling that catches a check's error checks again. Code that does not has taken the error for its own. */
export function failIfSwallowed({ place, realm }: TestFile, attempt: Attempt): void {
  const caught = attempt.polls.filter(({ error }) => !attempt.isFailedBy(error));
  // A helper that has given up may still have a last call under way, whose error it drops.
  const givenUp = new Set(attempt.polls.flatMap(({ error, paths }) => (attempt.isFailedBy(error) ? paths : [])));
  const changes = attempt.standing().flatMap(({ plan }) => plan?.changes ?? []);
  const isStored = ({ error }: Poll): boolean => {
    const [title] = error.message.split('\n', 1) as [string];
    return changes.some(({ before, after }) => after?.includes(title) && !before?.includes(title));
  };
  const swallowed =
    caught.find(({ isRepeated, paths }) => !isRepeated && !paths.some((path) => givenUp.has(path))) ??
    caught.find(isStored);
  if (!swallowed) return;
  const message =
    `The output differs from ${visible(place.show(swallowed.paths[0]!))}. The check seemed to be polled, so it threw, ` +
    'but the test caught the error and did not poll again. Nothing was written.\n\n' +
    'Move the check out of the `try`. If it is polled, let its last error through.';
  attempt.test.errors.push(realm.error(message, swallowed.site));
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
  return orNothing(() => readFile(file.startsWith('file:') ? fileURLToPath(file) : file)?.toString()) ?? '';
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

/** A pair of brackets in JavaScript or TypeScript source. */
interface Block {
  bracket: string;
  /** The word before it. For `while (…) {` that is `while`. */
  word: string;
  start: number;
  end: number;
}

// Strings and regular expressions end with their line, so an apostrophe in JSX throws off one line at most.
const TOKEN = new RegExp(
  [
    String.raw`//.*|/\*[^]*?\*/`,
    String.raw`'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"`,
    '`(?:\\\\[^]|[^`\\\\])*`',
    String.raw`(?<=[(,=:]\s?)/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+/`,
    String.raw`[\w$]+|\S`,
  ].join('|'),
  'g',
);

/** The brackets around a position, innermost first. It is a rough reading that needs no parser. */
function enclosingBlocks(source: string, position: number): Block[] {
  const [open, found]: [Block[], Block[]] = [[], []];
  let word = '';
  for (const { 0: token, index } of source.matchAll(TOKEN)) {
    if (/^\/[/*]/.test(token)) continue;
    if (index > position && open.length === 0) break;
    const closed = ')]}'.includes(token) ? open.pop() : undefined;
    if ('([{'.includes(token)) open.push({ bracket: token, word, start: index, end: source.length });
    if (closed && closed.start < position && position <= index) found.push({ ...closed, end: index });
    word = closed && token === ')' ? closed.word : token;
  }
  return found;
}
