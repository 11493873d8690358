import path from 'node:path';
import { findFamilies, planFamily, type Matrix, type Solutions } from '../compare/consolidate';
import { isLitter, isSkippedFolder, readFile, realPath, stat, walk } from '../disk/read';
import { messageOf, RemasterError, UsageError } from '../model/errors';
import { groupBy } from '../model/groupBy';
import { MAX_DIMENSIONS, MAX_ENVIRONMENTS } from '../model/limits';
import { parseDimensionValue } from '../model/options';
import { isSnapFile } from '../model/paths';
import type { Changer } from './Changer';

/** Rewrites each family of overrides below a folder as the fewest files that mean the same to the matrix. */
export function consolidate(changer: Changer, directory: string, dimensions: string[]): number {
  const matrix = parseMatrix(dimensions);
  const top = path.resolve(directory);
  if (!stat(top)?.isDirectory())
    throw new RemasterError(`${directory} is not a directory. Give the folder of the cases.`);

  const found = [...walk(top, ({ entry }) => !isSkippedFolder(entry.name))];
  const files = found.filter(({ entry }) => !entry.isDirectory() && !isLitter(entry.name) && !isSnapFile(entry.name));
  const links = files.filter(({ entry }) => !entry.isFile()).map((file) => file.path);
  const linked = new Set([...links, ...links.map((link) => realPath(link))]);
  const solutions: Solutions = new Map();

  const batches = [...groupBy(files, (file) => path.dirname(file.path))].flatMap(([folder, own]) =>
    findFamilies(own.map(({ entry }) => entry.name).sort(), matrix).flatMap(({ base, members, outsider }) => {
      const note = (text: string): void => console.log(`${changer.show(path.join(folder, base))}: ${text}`);
      const paths = members.map((name) => path.join(folder, name));
      const link = paths.find((file) => linked.has(file) || linked.has(realPath(file)));
      if (outsider)
        note(`left alone, since ${changer.show(path.join(folder, outsider))} has a value outside the matrix`);
      else if (link) note(`left alone, since ${changer.show(link)} is a symlink or the target of one`);
      if (outsider || link) return [];

      const contents = new Map(members.map((name, index) => [name, readFile(paths[index]!)!]));
      const { changes, isProven } = planFamily(folder, base, contents, matrix, solutions);
      if (!isProven) note('too many layouts to try them all, so fewer files may still be possible');
      return [changes];
    }),
  );
  changer.apply(batches);
  return changer.finish('Changed', 'Nothing to consolidate.');
}

function parseMatrix(dimensions: string[]): Matrix {
  const example = '--dimension version=20,22 --dimension platform=linux,win32';
  if (dimensions.length === 0) throw new UsageError(`consolidate needs the matrix, in the tests' order: ${example}`);
  if (dimensions.length > MAX_DIMENSIONS) throw new UsageError(`The limit is ${MAX_DIMENSIONS} dimensions.`);
  const names = new Set<string>();
  const matrix = dimensions.map((dimension) => {
    const [, name, values] = /^([^=]+)=(.+)$/s.exec(dimension) ?? [];
    if (name === undefined || values === undefined)
      throw new UsageError(`"${dimension}" is no dimension. Write: ${example}`);
    if (names.has(name)) throw new UsageError(`The dimension "${name}" is given twice. List all its values at once.`);
    names.add(name);
    try {
      return [...new Set(values.split(',').map((value) => parseDimensionValue(name, value.trim())))];
    } catch (error) {
      throw new UsageError(messageOf(error));
    }
  });
  const size = matrix.reduce((count, values) => count * values.length, 1);
  if (size > MAX_ENVIRONMENTS)
    throw new UsageError(`The matrix has ${size} environments, and the limit is ${MAX_ENVIRONMENTS}.`);
  return matrix;
}
