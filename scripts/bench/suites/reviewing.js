// What it costs to find and show what differs.
const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { execFileSync, spawnSync } = require('node:child_process');
const { compare, filesFor, range } = require('../compare');
const { releasedWorkspace } = require('../released');
const { Suite } = require('../Suite');

/** A module as two compilers emit it: the newer changes words, adds commas, and moves the export up. */
function moduleOf(id, isNew) {
  const functions = range(3 + (id % 4)).flatMap((at) => [
    `function step${id}_${at}(input, options) {`,
    `  ${isNew && at === 0 ? 'const' : 'var'} result = transform(`,
    `    input.items[${at}],`,
    `    options${isNew && at === 1 ? ',' : ''}`,
    '  );',
    `  return result.length > ${id} ? result : [];`,
    '}',
  ]);
  const exported = [`exports.step${id} = step${id}_0;`];
  return ['"use strict";', ...(isNew ? [...exported, ...functions] : [...functions, ...exported]), ''].join('\n');
}

const SHAPES = {
  'one-line files': (id, isNew) => `${isNew ? 'const' : 'var'} x${id}\n`,
  modules: moduleOf,
};

exports.analysis = (workspace, rounds) => {
  const [ours, released] = [workspace, releasedWorkspace(workspace)].map((folder) => {
    const dist = path.join(folder, 'node_modules', 'jest-remaster', 'dist');
    return require(path.join(dist, folder === workspace ? 'review/edits' : 'plan', 'groupChanges')).groupChanges;
  });
  const timed = (groupChanges, textOf, count) => {
    const entries = range(count).map((id) => {
      const [before, after] = [false, true].map((isNew) => Buffer.from(textOf(id, isNew)));
      return {
        path: `/${id}.txt`,
        status: 'updated',
        change: { path: `/${id}.txt`, before, after, reason: 'mismatch' },
      };
    });
    return () => {
      const start = performance.now();
      const groups = groupChanges(entries);
      const ms = performance.now() - start;
      const grouped = new Set(groups.flatMap(({ members }) => members.map(({ entry }) => entry)));
      if (grouped.size !== count) throw new Error('Some files are in no group.');
      return ms;
    };
  };
  return Object.entries(SHAPES).flatMap(([shape, textOf]) => {
    const large = timed(ours, textOf, 10_000);
    const against = (baseline) => compare({ baseline, large }, rounds).large;
    return [
      { work: `Analysing 10,000 ${shape} / the release`, ...against(timed(released, textOf, 10_000)), target: 1.5 },
      // No start-up cost hides in this one, so linear is 10, and quadratic would be 100.
      { work: `Analysing 10,000 / 1,000 ${shape}`, ...against(timed(ours, textOf, 1000)), target: 20 },
    ];
  });
};

exports.largeMismatch = (workspace, rounds) => {
  const textOf = (word) =>
    Array.from({ length: 2_000_000 }, (_, id) => `${id % 1000 ? 'same' : word} ${id}`.padEnd(49, '.')).join('\n');
  const suite = new Suite(workspace, 'remaster', {
    'a.test.js':
      "test('t', () => goldenMaster.check(require('fs').readFileSync(process.env.OUTPUT, 'utf8'), 'a.txt'), 1e6);",
    'old.in': `${textOf('olde')}\n`,
    'new.in': `${textOf('anew')}\n`,
  });
  const run = (OUTPUT, expected) => {
    fs.copyFileSync(path.join(suite.root, 'old.in'), path.join(suite.root, 'a.txt'));
    return suite.run({ ...expected, env: { OUTPUT } });
  };
  const runs = range(Math.min(3, rounds)).map(() => ({
    passing: run('old.in', { prints: '1 passed' }),
    strict: run('new.in', { args: ['--ci'], status: 1, prints: '+anew 0' }),
    remaster: run('new.in', { status: 1, prints: 'a.txt  +2000 -2000' }),
  }));
  const measures = [
    ['time', 'ms', 'ms', 4],
    ['memory', 'mebibytes', 'MiB', 2],
  ];
  return ['strict', 'remaster'].flatMap((mode) =>
    measures.map(([name, key, unit, target]) => {
      const ratios = runs.map((it) => ({ value: it[mode][key], baseline: it.passing[key] }));
      const { value, baseline } = ratios.sort((a, b) => a.value / a.baseline - b.value / b.baseline)[runs.length >> 1];
      return {
        work: `100 MB mismatch, ${mode} / passing: ${name}`,
        ratio: value / baseline,
        value,
        baseline,
        unit,
        target,
      };
    }),
  );
};

exports.since = (workspace, rounds) => {
  const [few, many] = [1000, 10_000].map((count) => {
    const filesOf = (isNew) => filesFor(count, (id) => ({ [`cases/${id}.txt`]: moduleOf(id, isNew) }));
    const suite = new Suite(workspace, 'plain', filesOf(false));
    const settings = ['user.name=bench', 'user.email=bench@example.com', 'gc.auto=0'].flatMap((it) => ['-c', it]);
    for (const args of ['init --quiet', 'add --all', 'commit --quiet --message=old']) {
      execFileSync('git', [...settings, ...args.split(' ')], { cwd: suite.root });
    }
    suite.write(filesOf(true));
    const trace = `${suite.root}.trace`;
    const run = (env) => suite.command(['review', '--since', 'HEAD'], `${count} files changed`, env);
    run({ GIT_TRACE: trace });
    return { time: () => run().ms, processes: fs.readFileSync(trace, 'utf8').match(/built-in: git/g).length };
  });
  const [value, baseline] = [many.processes, few.processes];
  return [
    {
      work: 'review --since, 10,000 files / 1,000',
      ...compare({ few: few.time, many: many.time }, rounds).many,
      target: 12,
    },
    { work: '  its git processes', ratio: value / baseline, value, baseline, unit: '', target: 1 },
  ];
};

/** A stall is a frame that takes longer than this, or an opening that takes ten times as long. */
const STALL_MS = 200;

exports.page = (workspace) => {
  const suite = new Suite(workspace, 'remaster', {
    ...filesFor(1000, (id) => ({ [`cases/${id}.txt`]: moduleOf(id, false) })),
    // Each file has an edit of its own too, and so a page: the most that 1,000 files can ask of the browser.
    ...filesFor(1000, (id) => ({ [`cases/${id}.in`]: moduleOf(id, true).replace('[];', `fallback${id};`) })),
    'a.test.js': `test('t', () => {
      for (let id = 0; id < 1000; id++) goldenMaster.check(require('fs').readFileSync('cases/' + id + '.in', 'utf8'), 'cases/' + id + '.txt');
    });`,
  });
  suite.run({ args: ['-u'], prints: '1000 remastered' });
  suite.command(['review', '--html', 'review.html'], '1000 files');
  const url = pathToFileURL(path.join(suite.root, 'review.html')).href;
  const browser = spawnSync(process.execPath, [path.join(__dirname, '..', 'browse.js'), url], { encoding: 'utf8' });
  if (browser.status !== 0) throw new Error(browser.stderr);
  if (browser.stdout === '') console.log('The page was not measured: no Chromium or Chrome was found.');
  return Object.entries(JSON.parse(browser.stdout || '{}')).map(([work, value]) => {
    const baseline = work === 'opening' ? 10 * STALL_MS : STALL_MS;
    return { work: `Page of 1,000 files, ${work} / a stall`, ratio: value / baseline, value, baseline, target: 1 };
  });
};
