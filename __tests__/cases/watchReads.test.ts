import path from 'node:path';
import { breaking } from '../internals/changedJest';
import { Project } from '../support/Project';

// Outside Jest, where the test's own reads are the only ones.
const SCRIPT = `
const fs = require('fs'), path = require('path'), url = require('url'), util = require('util');
const { spawn, spawnSync } = require('child_process'), { Worker } = require('worker_threads');
const { once } = require('events');
const { readFileSync, readFile } = fs;
let graceful;
const { proveWatching, watchReads } = require(process.argv[2]);
const ways = {
  taken: () => readFileSync('data/a', 'utf8'),
  bytes: () => fs.readFileSync(Buffer.from('data/../data/a')),
  url: () => fs.readFileSync(url.pathToFileURL('data/a')),
  callback: () => util.promisify(fs.readFile)('data/a'),
  promise: () => fs.promises.readFile('data/a'),
  stream: () => once(fs.createReadStream('data/a').resume(), 'close'),
  graceful: () => util.promisify(graceful.readFile)('data/a'),
  blob: () => fs.openAsBlob('data/a'),
  early: () => util.promisify(readFile)('data/a'),
  copy: () => fs.copyFileSync('data/a', 'copy'),
  missing: () => fs.promises.readFile('data/gone').catch(() => {}),
  exists: () => fs.existsSync('data/gone'),
  stat: () => fs.promises.stat('data/a'),
  list: () => fs.readdirSync('data'),
  opendir: async () => { for await (const _ of await fs.promises.opendir('data')); },
  write: () => fs.promises.writeFile('written', ''),
  spawnSync: () => spawnSync(process.execPath, ['-v']),
  spawn: () => once(spawn(process.execPath, ['-v']), 'close'),
  worker: () => once(new Worker('', { eval: true }), 'exit'),
};
// graceful-fs puts its own close on fs.
const shape = () => [{ ...fs, close: 0, closeSync: 0 }, fs.promises, fs.Dir.prototype].flatMap((holder) =>
  Object.keys(holder).concat('close').map((name) => holder[name]));
(async () => {
  const result = {};
  let seen = new Set();
  const before = shape();
  const stop = watchReads((file, kind) => seen.add((kind + ' ' + (file && path.relative('.', file))).trim()));
  graceful = require('graceful-fs');
  for (const name in ways) {
    seen = new Set();
    await ways[name]();
    result[name] = [...seen].join().replaceAll(path.sep, '/');
  }
  seen = new Set();
  stop();
  for (const name of ['taken', 'opendir', 'spawnSync', 'spawn']) await ways[name]();
  const unproven = await proveWatching();
  console.log(JSON.stringify({ result, unproven, afterwards: [...seen], isRestored: shape().every((value, at) => value === before[at]) }));
})();`;

test('every way to read is seen, until the watcher stops', () => {
  const project = new Project({ 'data/a': 'a', 'script.js': SCRIPT });
  const watcher = path.join(project.workspace, 'node_modules/jest-remaster/dist/disk/watchReads.js');
  const { stdout, stderr } = project.node(['--pending-deprecation', 'script.js', watcher]);
  expect(stderr).toBe('');
  const reads = ['taken', 'bytes', 'url', 'callback', 'promise', 'stream', 'graceful', 'blob', 'copy'];
  expect(JSON.parse(stdout)).toEqual({
    result: {
      ...Object.fromEntries(reads.map((way) => [way, 'read data/a'])),
      // From Node 26 on, a function that was taken before the watching began does not show its path.
      early: parseInt(process.versions.node) >= 26 ? 'unseen' : 'read data/a',
      missing: 'read data/gone',
      exists: 'probe data/gone',
      stat: 'probe data/a',
      list: 'list data',
      opendir: 'list data',
      write: '',
      spawnSync: 'unseen',
      spawn: 'unseen',
      worker: 'unseen',
    },
    afterwards: [],
    isRestored: true,
  });
});

const SUITE = `/** @remaster-parallel */
  const fs = require('fs'), { promisify } = require('util'), at = (name) => __dirname + '/cases/' + name;
  const ways = {
    callback: (name) => promisify(fs.readFile)(at(name + '.css')),
    promise: (name) => fs.promises.readFile(at(name + '.css')),
    copy: () => fs.promises.cp(at('copied'), fs.mkdtempSync(__dirname + '/../copy-') + '/new', { recursive: true }),
    none: () => {},
  };
  test.each(require('jest-remaster').discoverTestFiles('cases', '*.src'))('%s', async (testCase) => {
    await ways[testCase.read()]('by-' + testCase.read());
    goldenMaster.check('x', testCase.expected({ suffix: '.css' }));
  });`;
const create = () => {
  const ways = ['callback', 'promise', 'copy', 'none'];
  const outputs = [...ways, 'by-callback', 'by-promise', 'copied/expected', 'gone'].map((name) => [
    `cases/${name}.css`,
    'x\n',
  ]);
  const files = Object.fromEntries([...ways.map((way) => [`cases/${way}.src`, way]), ...outputs]);
  const config = { testSequencer: 'jest-remaster/sequencer' };
  return new Project({ ...files, '.gitignore': 'node_modules', 'a.test.js': SUITE }, { config });
};

test('what a program reads asynchronously is not obsolete, and a change to it runs the tests', () => {
  const project = create().commit();
  expect(project.jest(['--ci']).summary.match(/cases\S*/g)).toEqual(['cases/gone.css']);
  project.write({ 'cases/by-callback.css': 'changed' });
  expect(project.jest(['--ci', '--onlyChanged']).statuses['callback.src']).toBe('passed');
});

breaking('disk/watchReads', 'if a kind of read is not seen, nothing is obsolete, all runs, and a line says so', () => {
  const project = create()
    .write({ 'blind.js': "require('fs').promises.readFile = async () => Buffer.from('x');" })
    .commit();
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(project.path('blind.js'))}` };
  const why = `fs.promises.readFile cannot be watched under Jest \\S+ on Node ${process.versions.node}`;
  expect(project.jest(['--ci'], env).summary).toMatch(
    RegExp(`^Golden files: 4 passed, 4 total\nCannot tell .* cases .*${why}`),
  );
  const run = project.write({ 'cases/by-promise.css': 'changed' }).jest(['--ci', '--onlyChanged'], env);
  expect([Object.keys(run.statuses).length, run.stderr]).toEqual([4, expect.stringMatching(why)]);

  project.write({ 'blind.js': 'delete process.binding;' });
  expect(project.jest(['--ci'], env).summary).toMatch(
    /^Golden files: 4 passed, 4 total\nCannot tell .* fs cannot be watched/,
  );
});
