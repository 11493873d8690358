const { scrubTimestamps, scrubUuids, sortLines } = require('jest-remaster');
const prettier = require('prettier/standalone');
const { createJob, describeJob, runJobs, workerSource } = require('./jobs');

const plugins = [require('prettier/plugins/babel'), require('prettier/plugins/estree')];

test('a job is described', () => {
  goldenMaster.check(describeJob('backup'), '__golden__/backup.txt');
});

test('a job has an id and a start', () => {
  expect(createJob('backup')).toMatchGolden({
    suffix: '.json',
    redact: { id: expect.any(Number), 'steps.*.startedAt': expect.any(Date) },
  });
});

test('every job is logged', async () => {
  expect(await runJobs(['mail', 'backup'])).toMatchGolden({
    normalizer: [scrubTimestamps.unnumbered, scrubUuids.unnumbered, sortLines],
  });
});

test('the worker is generated', async () => {
  await expect(workerSource(['mail'])).toMatchGolden({
    suffix: '.mjs',
    normalizer: (code) => prettier.format(code, { parser: 'babel', plugins }),
  });
});
