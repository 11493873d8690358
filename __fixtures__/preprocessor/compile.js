const DIRECTIVE = /^\s*\/\/ #(\w+) ?(.*)/;

/** Keeps the lines that `// #if FLAG` selects, and turns `export const` into CommonJS unless `module` is set. */
exports.compile = (source, { flags = [], module = false }) => {
  const open = [];
  const lines = source.split('\n').filter((line, index) => {
    const [, directive, flag] = DIRECTIVE.exec(line) ?? [];
    if (!directive) return open.every(({ isOn }) => isOn);
    if (directive === 'if') open.push({ isOn: flags.includes(flag), index });
    else if (directive !== 'else' && directive !== 'endif') throw fault('UNKNOWN', `#${directive} is unknown`, index);
    else if (open.length === 0) throw fault('UNBALANCED', `#${directive} has no #if`, index);
    else if (directive === 'else') open.at(-1).isOn = !open.at(-1).isOn;
    else open.pop();
    return false;
  });
  if (open.length > 0) throw fault('UNBALANCED', '#if has no #endif', open.at(-1).index);
  const code = lines.join('\n');
  if (module) return { code, isModule: true };
  return { code: code.replace(/^export const (\w+) =/gm, 'const $1 = exports.$1 ='), isModule: false };
};

function fault(code, message, index) {
  return Object.assign(new SyntaxError(`${message} (line ${index + 1})`), { code });
}
