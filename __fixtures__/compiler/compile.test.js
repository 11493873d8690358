const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { discoverTestCases } = require('jest-remaster');
const { compile } = require('./compile');

let outDir;
beforeEach(() => {
  outDir = fs.mkdtempSync(path.join(os.tmpdir(), 'emitted-'));
});
afterEach(() => fs.rmSync(outDir, { recursive: true }));

const isCase = (folder) => fs.existsSync(path.join(folder, 'src'));

test.each(discoverTestCases('cases', { isCase }))('%s', (testCase) => {
  compile(testCase.input, outDir);
  goldenMaster.checkTree(outDir, testCase.expected(), { ignore: '*.tsbuildinfo' });
});
