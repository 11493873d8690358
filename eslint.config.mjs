import noImportCircles from './scripts/lint/noImportCircles.js';
import { requireTool } from './scripts/workspace.js';

const js = requireTool('@eslint/js');
const { defineConfig } = requireTool('eslint/config');
const globals = requireTool('globals');
const ts = requireTool('typescript-eslint');

// A folder of src may import only from those before it. The pure ones come first, and know nothing of the disk.
const pure = ['model', 'text', 'compare', 'review', 'scheduling', 'sandbox'];
const folders = [...pure, 'disk', 'history', 'cases', 'checks', 'running', 'patching', 'jest', 'cli'];
const diskOnly = { regex: '^(node:)?fs(/|$)', message: 'Take fs from disk/nodeFs.', allowTypeImports: true };

const orderRules = folders.map((folder, index) => {
  const later = folders
    .slice(index + 1)
    .map((name) => ({ regex: `^(\\.\\./)+${name}/`, message: 'Imports point up.' }));
  const patterns = folder === 'disk' ? later : [...later, diskOnly];
  return { files: [`src/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
});

export default defineConfig(
  // The cases of the examples are inputs and outputs, some of them wrong on purpose.
  { ignores: ['dist', 'coverage', '**/__golden__', '__fixtures__/**/cases'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { '@typescript-eslint/no-require-imports': 'off', eqeqeq: 'error' },
  },
  {
    files: ['src/**'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  orderRules,
  {
    files: ['src/**'],
    plugins: { local: { rules: { 'no-import-circles': noImportCircles } } },
    rules: { 'local/no-import-circles': 'error' },
  },
  {
    files: ['__tests__/**', '__fixtures__/**'],
    languageOptions: { globals: { ...globals.jest, goldenMaster: 'readonly', PatchRegistry: 'readonly' } },
  },
);
