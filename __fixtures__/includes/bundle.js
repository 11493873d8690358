const fs = require('node:fs');
const path = require('node:path');

/** The text of a file, with each `@include name` line replaced by the file of that name. */
exports.bundle = function bundle(file) {
  const include = (_, name) => bundle(path.join(path.dirname(file), name)).trimEnd();
  return fs.readFileSync(file, 'utf8').replace(/^@include (.+)$/gm, include);
};
