// What Jest's map of the project knows: which files are tests, and what each module imports.
import { isBuiltin } from 'node:module';
import path from 'node:path';
import type { Test, TestContext } from '@jest/reporters';
import type { SourceModule } from '../cases/obsolete/Evidence';
import { testFileMatcher } from '../checks/testFileMatcher';
import { readFile, stampOf } from '../disk/read';
import { orNothing, unsupported } from '../model/errors';
import { ancestorsOf, isInstalled } from '../model/paths';

const QUOTED = /(?<=['"`])[^'"`\n]{1,300}(?=['"`])/g;
const FROM_HERE = /^\$\{[\w.]*dirname\}/;
const SCRIPT = /\.([cm]?[jt]sx?|vue|svelte)$/;
const OWN_PACKAGE = /^jest-remaster(\/|$)/;

/** Every test file of these projects, whatever this run has picked. */
export function allTestFiles(contexts: Iterable<TestContext>): Test[] {
  return [...contexts].flatMap((context) => {
    const files: unknown = context.hasteFS?.getAllFiles?.();
    if (!Array.isArray(files) || !files.every((file) => typeof file === 'string' && path.isAbsolute(file))) {
      throw unsupported("it cannot list the files of Jest's map");
    }
    return (files as string[]).filter(testFileMatcher(context.config)).map((path) => ({ context, path }));
  });
}

/** Makes a function that gives some files and all that they import, but for installed packages. It reads each once. */
export function importWalker(contexts: Iterable<TestContext>): (files: string[]) => SourceModule[] {
  const known = new Map<string, SourceModule & { imports: string[] }>();
  return (files) => {
    const reached = new Set(files);
    for (const file of reached) {
      if (!known.has(file)) known.set(file, readModule(file, [...contexts]));
      for (const imported of known.get(file)!.imports) reached.add(imported);
    }
    return [...reached].map((file) => known.get(file)!);
  };
}

function readModule(file: string, contexts: TestContext[]): SourceModule & { imports: string[] } {
  const text = (SCRIPT.test(file) && readFile(file)?.toString()) || '';
  const strings = [...new Set(text.match(QUOTED))].map((own) => own.replace(FROM_HERE, ''));
  const mapped = contexts.map(({ hasteFS }) => hasteFS?.getDependencies?.(file)).find(Array.isArray) as
    string[] | undefined;
  // Of a module outside `roots` the map knows nothing, so any of its strings may be an import.
  const names = (mapped ?? strings.filter((own) => !/\s/.test(own))).filter(
    (own) => !isBuiltin(own) && !OWN_PACKAGE.test(own),
  );
  const found = names.map((name) => contexts.flatMap((context) => resolve(context, file, name)));
  const unknownImport = mapped && names.find((name, index) => found[index]!.length === 0 && isAlias(name, file));
  return { file, text, strings, unknownImport, imports: found.flat().filter((own) => !isInstalled(own)) };
}

/** It may be loaded as either kind of module. */
function resolve({ resolver }: TestContext, importer: string, name: string): string[] {
  if (typeof resolver?.resolveModule !== 'function') throw unsupported("it cannot reach Jest's resolver");
  return ['require', 'import'].flatMap(
    (kind) => orNothing(() => resolver.resolveModule(importer, name, { conditions: [kind, 'node', 'default'] })) ?? [],
  );
}

/** A relative import or a package that does not resolve holds only types, or is optional. */
function isAlias(name: string, importer: string): boolean {
  const folder = /^(@[^/]+\/)?\w[^/]*/.exec(name)?.[0];
  if (name.startsWith('.') || (folder === name && !name.startsWith('@'))) return false;
  return !folder || ![...ancestorsOf(importer)].some((above) => stampOf(path.join(above, 'node_modules', folder)));
}
