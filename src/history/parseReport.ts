import { isUtf8 } from 'node:buffer';
import nodePath from 'node:path';
import { DIFFERENCES, statusOf, type Change, type FileState, type FileTraits } from '../model/change';
import { describeValue, messageOf, RemasterError } from '../model/errors';
import type { Mode } from '../model/mode';
import type { PlatformPath } from '../model/paths';
import { FAILURE_REASONS, isApplied, NOTICE_KINDS } from '../model/run';
import type { Entry, FileDigest, Notice, StoredReport } from '../model/run';
import { aBoolean, aCount, anObject, aString, oneOf, someText, type Rule } from '../model/validation';
import { digest } from '../text/digest';
import { decode, unify } from '../text/encoding';

export const REPORT_VERSION = 1;
export const REPORT_OPENING = ',"files":[';
export const REPORT_CLOSING = ']}';

const aList: Rule = { expects: 'a list', test: Array.isArray };
const someTexts: Rule = {
  expects: 'a list of strings',
  test: (value) => Array.isArray(value) && value.every((item) => someText.test(item)),
};
const aCommit: Rule = {
  expects: 'a commit',
  test: (value) => typeof value === 'string' && /^[\da-f]{40,}$/.test(value),
};
const aStatus = oneOf('created', 'updated', 'deleted', 'deduplicated', 'failed', 'obsolete');

/** Checks all of a report, which may come from anywhere. Fields that it does not know are ignored. */
export function parseReport(bytes: Buffer, project: string, path: PlatformPath = nodePath): StoredReport {
  const top = new Fields(parseJson(bytes), '', project, path);
  const version = top.get<number>('version', aCount);
  if (version !== REPORT_VERSION) {
    throw new RemasterError(`it has version ${version}, and this jest-remaster reads version ${REPORT_VERSION}`);
  }
  const root = top.optional('root', (name) => top.path(name)) ?? project;
  const digestsIn = (name: string): FileDigest[] | undefined =>
    top.maybe<unknown[]>(name, aList)?.map((file, index) => {
      const fields = new Fields(file, `${name}.${index}`, root, path);
      return { path: fields.path('path'), digest: fields.get<string>('digest', aString) };
    });
  return {
    root,
    mode: top.get<Mode>('mode', oneOf('strict', 'remaster', 'update')),
    passed: top.get('passed', aCount),
    complete: top.maybe('complete', aBoolean),
    head: top.maybe('head', aCommit),
    testFiles: digestsIn('testFiles'),
    reads: digestsIn('reads'),
    notices: top.maybe<unknown[]>('notices', aList)?.flatMap((notice, index) => {
      return parseNotice(new Fields(notice, `notices.${index}`, root, path));
    }),
    entries: top.get<unknown[]>('files', aList).map((file, index) => {
      return parseEntry(new Fields(file, `files.${index}`, root, path), top.values.root);
    }),
  };
}

function parseJson(bytes: Buffer): unknown {
  if (!isUtf8(bytes) && decode(bytes) === undefined) {
    // A cut can go through a character, and then the end is missing too.
    const isEnded = bytes.subarray(-16).toString('latin1').trimEnd().endsWith('}');
    throw new RemasterError(isEnded ? 'it is not UTF-8, but in a legacy code page such as Latin-1' : 'it is cut short');
  }
  try {
    const lines = [...linesOf(bytes)];
    const [first, last] = [lines.shift()?.toString(), lines.pop()?.toString()];
    if (first?.endsWith(REPORT_OPENING) && last === REPORT_CLOSING && lines.every(isEntryLine)) {
      const files = lines.map((line) => JSON.parse(line.toString().replace(/,$/, '')) as unknown);
      return { ...(JSON.parse(first + last) as object), files };
    }
    return JSON.parse(unify(decode(bytes) ?? ''));
  } catch (error) {
    throw new RemasterError(`it is cut short, or is not JSON (${messageOf(error)})`);
  }
}

function* linesOf(bytes: Buffer): Generator<Buffer> {
  for (let start = 0; start < bytes.length;) {
    const found = bytes.indexOf('\n', start);
    const end = found < 0 ? bytes.length : found;
    yield bytes.subarray(start, end);
    start = end + 1;
  }
}

function isEntryLine(line: Buffer): boolean {
  return line.toString('latin1', 0, 8) === '{"path":' && /\},?$/.test(line.toString('latin1', line.length - 2));
}

/** A later release may have other kinds. */
function parseNotice(fields: Fields): Notice[] {
  const kind = NOTICE_KINDS.find((known) => known === fields.values.kind);
  const [path, testFile] = ['path', 'testFile'].map((name) => fields.optional(name, () => fields.path(name)));
  const [message, nextStep] = [fields.get<string>('message', aString), fields.get<string>('nextStep', aString)];
  return kind ? [{ kind, message, nextStep, path, testFile, test: fields.maybe('test', aString) }] : [];
}

function parseEntry(fields: Fields, root: unknown): Entry {
  const path = fields.path('path');
  const entry: Entry = {
    path,
    status: fields.get('status', aStatus),
    reason: fields.maybe('reason', oneOf(...FAILURE_REASONS)),
    detail: fields.maybe('detail', aString),
    testFile: fields.optional('testFile', (name) => fields.path(name)),
    test: fields.maybe('test', aString),
    compareOnly: fields.maybe('compareOnly', aBoolean),
    digest: fields.maybe('digest', aString),
    lostInputs: fields.maybe('lostInputs', someTexts),
    change: fields.optional('change', (name) => parseChange(path, fields.inner(name))),
  };
  if (entry.change && isApplied(entry) && statusOf(entry.change) !== entry.status) {
    throw new RemasterError(`${fields.place} is ${entry.status}, but its change is not`);
  }
  const checksum = fields.maybe<string>('checksum', aString);
  // An entry that must not be accepted has no checksum, and would pass for an older one that may.
  const flags = Object.keys(fields.values).filter((name) => fields.values[name] === true);
  const garbled = checksum === undefined && !entry.compareOnly && flags.find((name) => /^compa|eOnly$/.test(name));
  if (garbled) throw new RemasterError(`${fields.place} is damaged: it has ${describeValue(garbled)} for compareOnly`);
  if (checksum !== undefined && checksum !== checksumOf(root, fields.values, entry.change)) {
    throw new RemasterError(
      `${fields.place} does not match its checksum, so it is damaged (after an edit on purpose, remove its "checksum")`,
    );
  }
  return entry;
}

function parseChange(path: string, fields: Fields): Change {
  const side = (name: string): Buffer | null => (fields.values[name] === null ? null : fields.inner(name).content());
  const state = (name: string): FileState => {
    return { path: fields.inner(name).path('path'), bytes: fields.inner(name).content() };
  };
  const traits = (name: string): FileTraits => {
    return { mode: fields.inner(name).maybe('mode', aCount), link: fields.inner(name).maybe('link', someText) };
  };
  return {
    path,
    reason: fields.get('reason', oneOf(...DIFFERENCES)),
    before: side('before'),
    after: side('after'),
    exact: fields.maybe('exact', aBoolean),
    basis: fields.optional('basis', state),
    sameAs: fields.optional('sameAs', state),
    override: fields.optional('override', (name) => fields.path(name)),
    chain: fields.optional('chain', (name) => fields.paths(name)),
    tree: fields.optional('tree', (name) => fields.path(name)),
    traits: fields.optional('traits', traits),
  };
}

/** An object of the report, which names the place of any field that is wrong. */
class Fields {
  readonly values: Record<string, unknown>;

  constructor(
    value: unknown,
    readonly place: string,
    private readonly root: string,
    private readonly platform: PlatformPath,
  ) {
    demand(place || 'the report', value, anObject);
    this.values = value as Record<string, unknown>;
  }

  get<T>(name: string, rule: Rule): T {
    demand(this.placeOf(name), this.values[name], rule);
    return this.values[name] as T;
  }

  optional<T>(name: string, read: (name: string) => T): T | undefined {
    return this.values[name] === undefined ? undefined : read(name);
  }

  maybe<T>(name: string, rule: Rule): T | undefined {
    return this.optional(name, () => this.get<T>(name, rule));
  }

  inner(name: string): Fields {
    return new Fields(this.values[name], this.placeOf(name), this.root, this.platform);
  }

  path(name: string): string {
    const { platform } = this;
    // On Windows a backslash parts folders, and a colon names a drive or a hidden stream.
    const odd = platform.sep === '/' ? /^\/|^[a-z]:[\\/]|^\\|\.\.\\|\0/i : /^\/|[\\:\0]/;
    const test = (value: unknown): boolean => someText.test(value) && !odd.test(value as string);
    return platform.resolve(this.root, this.get(name, { expects: 'a relative path in the project, with /', test }));
  }

  paths(name: string): string[] {
    const list = new Fields({ ...this.get<unknown[]>(name, aList) }, this.placeOf(name), this.root, this.platform);
    return Object.keys(list.values).map((index) => list.path(index));
  }

  content(): Buffer {
    if (this.values.base64 === undefined) return Buffer.from(this.get<string>('text', aString));
    const base64 = this.get<string>('base64', aString);
    const bytes = Buffer.from(base64, 'base64');
    demand(this.placeOf('base64'), base64, { expects: 'base64', test: () => bytes.toString('base64') === base64 });
    return bytes;
  }

  private placeOf(name: string): string {
    return this.place ? `${this.place}.${name}` : name;
  }
}

function demand(place: string, value: unknown, rule: Rule): void {
  if (!rule.test(value)) throw new RemasterError(`${place} must be ${rule.expects}, but is ${describeValue(value)}`);
}

/** An entry of a report, as its JSON has it. */
interface StoredEntry {
  path?: unknown;
  status?: unknown;
  reason?: unknown;
  compareOnly?: unknown;
  digest?: unknown;
  lostInputs?: unknown;
  change?: {
    exact?: unknown;
    override?: unknown;
    tree?: unknown;
    basis?: { path?: unknown };
    sameAs?: { path?: unknown };
  };
}

/**
 * Covers all that decides what a command writes, and where. A failed entry's `before` is left out: it is held against
 * the file anyway, and a checkout may have other line ends.
 */
export function checksumOf(root: unknown, entry: StoredEntry, change: Change | undefined): string {
  const { path, status, reason, compareOnly, lostInputs } = entry;
  const { exact, override, tree, basis, sameAs } = entry.change ?? {};
  const sides = status === 'failed' ? [change?.after] : [change?.before, change?.after];
  const fields = [root, path, status, reason, compareOnly, entry.digest, lostInputs, exact, override, tree];
  const parts = [...fields, basis?.path, sameAs?.path, ...sides.map((bytes) => bytes && digest(bytes))];
  return digest(JSON.stringify(parts)).slice(0, 12);
}
