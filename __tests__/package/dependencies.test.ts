import fs from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import ts from 'typescript';
import manifest from '../../package.json';
import { checkout } from '../../scripts/workspace';

// npm's flat node_modules forgives an import of a package that is not declared. pnpm and Yarn PnP do not.
const declared = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
const dist = path.join(checkout, 'dist');

const importsOf = (file: string) =>
  ts.preProcessFile(fs.readFileSync(file, 'utf8'), true, true).importedFiles.map(({ fileName }) => fileName);
const packagesOf = (file: string) =>
  importsOf(file).flatMap((name) => (name.startsWith('.') || isBuiltin(name) ? [] : /^(@[^/]+\/)?[^/]+/.exec(name)[0]));
const undeclaredIn = (files: string[]) =>
  files.flatMap((file) =>
    packagesOf(file).flatMap((name) => (declared.includes(name) ? [] : `${path.relative(dist, file)}: ${name}`)),
  );

test('the built code loads only declared packages, and each dependency is used', () => {
  const names = fs.readdirSync(dist, { recursive: true }) as string[];
  const files = names.filter((name) => /\.m?js$/.test(name)).map((name) => path.join(dist, name));
  // Inside a sandbox, Jest's runtime answers this name itself.
  expect(undeclaredIn(files)).toEqual([expect.stringMatching(/handOver\.js: @jest\/globals$/)]);
  expect(files.flatMap(packagesOf)).toEqual(expect.arrayContaining(Object.keys(manifest.dependencies)));
});

test("the declarations that a user's compiler reaches name only declared packages", () => {
  const entries = JSON.stringify(manifest.exports).match(/[^"]+\.d\.m?ts/g);
  const reached = new Set(entries.map((entry) => path.join(checkout, entry)));
  for (const file of reached) {
    for (const name of importsOf(file).filter((name) => name.startsWith('.'))) {
      reached.add(`${path.resolve(path.dirname(file), name).replace(/\.js$/, '')}.d.ts`);
    }
  }
  expect([...reached].flatMap(packagesOf)).toContain('jest-environment-node');
  expect(undeclaredIn([...reached])).toEqual([]);
});
