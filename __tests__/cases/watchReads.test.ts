import path from 'node:path';
import { Project } from '../support/Project';

// Outside Jest, where the test's own reads are the only ones.
const SCRIPT = `
const fs = require('fs'), path = require('path'), url = require('url'), util = require('util');
const { spawn, spawnSync } = require('child_process'), { Worker } = require('worker_threads');
const { once } = require('events');
const { readFileSync } = fs, graceful = require('graceful-fs');
const { watchReads } = require(process.argv[2]);
const ways = {
  taken: () => readFileSync('data/a', 'utf8'),
  bytes: () => fs.readFileSync(Buffer.from('data/../data/a')),
  url: () => fs.readFileSync(url.pathToFileURL('data/a')),
  callback: () => util.promisify(fs.readFile)('data/a'),
  promise: () => fs.promises.readFile('data/a'),
  stream: () => once(fs.createReadStream('data/a').resume(), 'close'),
  graceful: () => util.promisify(graceful.readFile)('data/a'),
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
const shape = () => [fs, fs.promises, fs.Dir.prototype].flatMap((holder) =>
  Object.values(Object.getOwnPropertyDescriptors(holder)).map(({ value }) => value));
(async () => {
  const result = {};
  let seen;
  const before = shape();
  const stop = watchReads((file, kind) => seen.add((kind + ' ' + (file && path.relative('.', file))).trim()));
  for (const name in ways) {
    seen = new Set();
    await ways[name]();
    result[name] = [...seen].join().replaceAll(path.sep, '/');
  }
  seen = new Set();
  stop();
  for (const name of ['taken', 'opendir', 'spawnSync', 'spawn']) await ways[name]();
  console.log(JSON.stringify({ result, afterwards: [...seen], isRestored: shape().every((value, at) => value === before[at]) }));
})();`;

test('every way to read is seen, until the watcher stops', () => {
  const project = new Project({ 'data/a': 'a', 'script.js': SCRIPT });
  const watcher = path.join(project.workspace, 'node_modules/jest-remaster/dist/disk/watchReads.js');
  const { stdout, stderr } = project.node(['--pending-deprecation', 'script.js', watcher]);
  expect(stderr).toBe('');
  const reads = ['taken', 'bytes', 'url', 'callback', 'promise', 'stream', 'graceful', 'copy'];
  expect(JSON.parse(stdout)).toEqual({
    result: {
      ...Object.fromEntries(reads.map((way) => [way, 'read data/a'])),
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
