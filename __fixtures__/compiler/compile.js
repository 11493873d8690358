const ts = require('typescript');

/** Emits JavaScript and declarations for `src/index.ts` of a project, and for all that it imports. */
exports.compile = (project, outDir) => {
  const rootDir = `${project}/src`;
  const options = { rootDir, outDir, declaration: true, module: ts.ModuleKind.CommonJS, lib: ['lib.es5.d.ts'] };
  const { emitSkipped } = ts.createProgram([`${rootDir}/index.ts`], { ...options, types: [] }).emit();
  if (emitSkipped) throw new Error(`Nothing was emitted for ${project}.`);
};
