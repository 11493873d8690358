import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

// A folder of src may import only from those before it.
const layers = ['model', 'text', 'plan', 'messages', 'disk', 'checks', 'patching', 'environment', 'reporting', 'cli'];
const diskOnly = { regex: '^(node:)?fs(/|$)|^fast-glob$', message: 'Only src/disk touches the disk.' };

const layerRules = layers.map((layer, index) => {
  const later = layers.slice(index + 1).map((name) => ({ regex: `^(\\.\\./)+${name}/`, message: 'Imports point up.' }));
  const patterns = layer === 'disk' ? later : [...later, diskOnly];
  return { files: [`src/${layer}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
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
  layerRules,
  {
    files: ['__tests__/**', '__fixtures__/**'],
    languageOptions: { globals: { ...globals.jest, goldenMaster: 'readonly', PatchRegistry: 'readonly' } },
  },
);
