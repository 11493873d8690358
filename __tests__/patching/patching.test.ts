import { MAJORS } from '../support/Project';
import { projectOf, verdicts } from './suites';

const TEXTS = { 'user.json': '{\n  "name": "é",\n  "tags": ["a"]\n}\n', command: 'one\ntwo\n' };
const SAVED_AS: Record<string, (text: string) => string | Buffer> = {
  '.': (text) => text,
  bom: (text) => `\uFEFF${text}`,
  crlf: (text) => text.replaceAll('\n', '\r\n'),
  utf16le: (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  utf16be: (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
};

const DATA = {
  'data/replies.json': '[1, 2]',
  'data/broken.json': '{ "name": ',
  'data/latin1.json': Buffer.from('"é"', 'latin1'),
  ...Object.fromEntries(
    Object.entries(SAVED_AS).flatMap(([folder, save]) =>
      Object.entries(TEXTS).map(([name, text]) => [`data/${folder}/${name}`, save(text)]),
    ),
  ),
};

test.each(MAJORS)('PatchRegistry loads, patches, refuses and restores on Jest %i', (major) => {
  const project = projectOf('behaviour', major, DATA).configure({ displayName: 'all' });
  const before = project.files('.', 'hex');
  const run = project.jest();

  expect(run.failed.map((name) => [name, run.errors[name]])).toEqual([
    ['times out', expect.stringContaining('Exceeded timeout')],
    ['forgets to await', expect.stringContaining('patcher.mock was not awaited')],
  ]);
  const passing = ['errors', 'jsdom', 'outside', 'overlap', 'values'].map((suite) => `PASS all ${suite}`);
  expect(verdicts(run)).toEqual(['FAIL all unfinished', ...passing]);
  expect(project.files('.', 'hex')).toEqual(before);
});
