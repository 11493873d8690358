// An ESLint rule. The published ones pass over `import type`, and a circle of types is as hard to read as any other.
const fs = require('node:fs');
const path = require('node:path');
const ts = require('typescript');

const known = new Map();

/** The source files that a file names in an import, an export, a `require` or an `import()` type. */
function importsOf(file, text = fs.readFileSync(file, 'utf8')) {
  return ts.preProcessFile(text, true, true).importedFiles.flatMap(({ fileName, pos }) => {
    const target = `${path.resolve(path.dirname(file), fileName.replace(/\.js$/, ''))}.ts`;
    return fileName.startsWith('.') && fs.existsSync(target) ? { target, pos } : [];
  });
}

function cachedImportsOf(file) {
  const { mtimeMs } = fs.statSync(file);
  if (known.get(file)?.mtimeMs !== mtimeMs) known.set(file, { mtimeMs, imports: importsOf(file) });
  return known.get(file).imports;
}

function wayBetween(from, to, seen) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const { target } of cachedImportsOf(from)) {
    const rest = wayBetween(target, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

module.exports = {
  meta: { type: 'problem', schema: [] },
  create: (context) => ({
    Program() {
      const { filename, sourceCode } = context;
      for (const { target, pos } of importsOf(filename, sourceCode.text)) {
        const names = wayBetween(target, filename, new Set())?.map((file) => path.basename(file, '.ts'));
        if (names)
          context.report({ loc: sourceCode.getLocFromIndex(pos), message: `Import circle: ${names.join(' → ')}` });
      }
    },
  }),
};
