import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { checkout } from '../../scripts/workspace';
import { Changer } from '../../src/cli/Changer';
import { consolidate } from '../../src/cli/consolidate';
import { undo } from '../../src/cli/history';
import { chainsOf, fewestFiles, resolve } from '../../src/compare/consolidate';
import { RunRecord } from '../../src/history/RunRecord';
import { inApplyOrder } from '../../src/model/change';
import { holds } from '../support/holds';
import { Project } from '../support/Project';

beforeAll(() => void jest.spyOn(console, 'log').mockImplementation(() => {}));
afterAll(() => jest.restoreAllMocks());

const changerOf = (project: Project) => new Changer(new RunRecord(project.root), false);

test('consolidate gives every environment the same bytes as before, and undo restores them all', () => {
  const matrices = [
    [['20', '22', '3.12']],
    [
      ['20', '22', '24'],
      ['linux', 'win32', 'darwin'],
    ],
    [
      ['1', '2'],
      ['1', '2'],
    ],
    [
      ['1', '2'],
      ['a', 'b'],
      ['x', 'y'],
    ],
  ];
  const family = fc
    .tuple(fc.constantFrom(...matrices), fc.constantFrom('a.txt', 'expected_0'))
    .chain(([matrix, base]) => {
      const chains = chainsOf(base, matrix);
      const files = fc.dictionary(fc.constantFrom(...chains.flat()), fc.constantFrom('', 'A\n', 'A\r\n', 'B\n'), {
        size: 'large',
      });
      return fc.record({ matrix: fc.constant(matrix), chains: fc.constant(chains), files });
    });
  let shrunk = 0;
  holds(
    [family],
    ({ matrix, chains, files }) => {
      const project = new Project(files);
      const found = (own) => chains.map((chain) => own[chain.find((name) => name in own)] ?? '');
      expect(
        consolidate(
          changerOf(project),
          project.root,
          matrix.map((values, index) => `d${index}=${values}`),
        ),
      ).toBe(0);
      const after = project.files();
      expect(found(after)).toEqual(found(files));
      if (Object.keys(after).length < Object.keys(files).length) shrunk++;
      else expect(after).toEqual(files);
      expect(undo(changerOf(project))).toBe(0);
      expect(project.files()).toEqual(files);
    },
    90,
  );
  expect(shrunk).toBeGreaterThan(30);
});

test('no layout has fewer files than the one that consolidate picks', () => {
  const chains = chainsOf('a', [
    ['1', '2'],
    ['x', 'y'],
  ]);
  const names = [...new Set(chains.flat())];
  // Every way to give each of the nine names no file, or one of three texts.
  const fewest = new Map<string, number>();
  for (let code = 0; code < 4 ** names.length; code++) {
    const textOf = (name) => (code >> (2 * names.indexOf(name))) & 3;
    const texts = chains.map((chain) => textOf(chain.find((name) => textOf(name) < 3) ?? 'none')).join();
    fewest.set(texts, Math.min(fewest.get(texts) ?? Infinity, names.filter((name) => textOf(name) < 3).length));
  }
  expect(fewest.size).toBe(81);
  for (const [texts, size] of fewest) {
    const needs = chains.map((names, index) => ({ names, text: Number(texts.split(',')[index]) }));
    const { layout, isProven } = fewestFiles(needs, new Map(needs.map(({ names, text }) => [names[0], text])));
    expect([layout.size, isProven, chains.map((chain) => resolve(chain, layout).text).join()]).toEqual([
      size,
      true,
      texts,
    ]);
  }
});

test('undo restores every byte, whatever was created, changed or deleted', () => {
  const bytes = fc
    .oneof(fc.uint8Array(), fc.string({ unit: 'binary' }), fc.constant('\uFEFFa\r\n'))
    .map((own) => Buffer.from(own as string));
  const tree = fc
    .dictionary(fc.constantFrom('a', 'a/b', 'a/c/d', 'é è.txt', 'x/y'), bytes)
    .filter((files) => !('a' in files) || !Object.keys(files).some((name) => name.startsWith('a/')));
  holds(
    [tree, tree],
    (before, after) => {
      const project = new Project(before);
      const inHex = (files) =>
        Object.fromEntries(Object.entries(files).map(([name, own]) => [name, (own as Buffer).toString('hex')]));
      const changes = Object.keys({ ...before, ...after }).map((name) => {
        return {
          path: project.path(name),
          before: before[name] ?? null,
          after: after[name] ?? null,
          reason: 'mismatch' as const,
        };
      });
      changerOf(project).apply(inApplyOrder(changes).map((change) => [change]));
      expect(project.files('.', 'hex')).toEqual(inHex(after));
      expect(undo(changerOf(project))).toBe(0);
      expect(project.files('.', 'hex')).toEqual(inHex(before));
    },
    150,
  );
});

test('a report and a run record of format 1 open whole', () => {
  const stored = path.join(checkout, '__fixtures__', 'format-1');
  const project = new Project();
  fs.cpSync(path.join(stored, 'cases'), project.path('cases'), { recursive: true });
  fs.cpSync(path.join(stored, 'record'), project.path('node_modules/.cache/jest-remaster'), { recursive: true });
  const remastered = project.files();

  expect(project.cli(['review']).stdout).toContain('[4/4]');
  expect(project.cli(['undo']).status).toBe(0);
  expect(project.files()).toEqual({
    'cases/a.txt': 'old\n',
    'cases/b.txt': 'b\n',
    'cases/b.22.txt': 'b\n',
    'cases/gone.txt': 'x\n',
    'cases/dead.txt': 'x\n',
    'cases/a.in': '',
  });
  expect(project.cli(['accept', path.join(stored, 'report.json')]).status).toBe(0);
  expect(project.files()).toEqual(remastered);
  expect(project.cli(['prune']).stdout).toContain('deleted cases/dead.txt');
});
