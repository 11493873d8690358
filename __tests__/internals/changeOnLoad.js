// For `node --require`. It changes lines of Jest as they are loaded, in the sandbox too, and notes each that it found.
const fs = require('node:fs');
const Module = require('node:module');
const path = require('node:path');

const { edits, log } = JSON.parse(process.env.CHANGED_JEST);
const { readFileSync, appendFileSync } = fs;
const isOf = (edit, file) => String(file).split(path.sep).join('/').endsWith(`/${edit.file}`);
const found = (edit) => appendFileSync(log, `${edits.indexOf(edit)}\n`);

function change(file, source) {
  for (const edit of edits.filter((edit) => edit.from !== undefined && isOf(edit, file))) {
    if (!source.includes(edit.from)) continue;
    source = source.split(edit.from).join(edit.to);
    found(edit);
  }
  return source;
}

// Jest reads the modules of a sandbox itself.
fs.readFileSync = function (file, ...rest) {
  const content = readFileSync(file, ...rest);
  if (!edits.some((edit) => isOf(edit, file))) return content;
  return typeof content === 'string' ? change(file, content) : Buffer.from(change(file, String(content)));
};

const realFiles = new Map();
const { _resolveFilename: resolve } = Module;
Module._resolveFilename = function (...args) {
  const file = resolve.apply(this, args);
  const edit = edits.find((edit) => edit.renamed && isOf(edit, file));
  if (!edit) return file;
  const renamed = path.join(path.dirname(file), edit.renamed);
  if (!realFiles.has(renamed)) found(edit);
  realFiles.set(renamed, file);
  return renamed;
};

const load = Module._extensions['.js'];
Module._extensions['.js'] = function (module, file) {
  const real = realFiles.get(file) ?? file;
  if (!edits.some((edit) => isOf(edit, real))) return load(module, file);
  return module._compile(change(real, readFileSync(real, 'utf8')), file);
};
