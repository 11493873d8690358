const { randomInt, randomUUID } = require('node:crypto');
const { setTimeout } = require('node:timers/promises');

exports.describeJob = (name) => `Job ${name}\n  retries: 3\n  queue: default`;

exports.createJob = (name) => ({ id: randomInt(1e6), name, steps: [{ startedAt: new Date() }] });

/** Runs the jobs side by side, and gives the log. */
exports.runJobs = async (names) => {
  const log = [];
  const run = async (name) => {
    await setTimeout(randomInt(5));
    log.push(`${new Date().toISOString()} ${name} done as ${randomUUID()}`);
  };
  await Promise.all(names.map(run));
  return log.join('\n');
};

exports.workerSource = (names) => `export const jobs=${JSON.stringify(names)};export default ()=>jobs.map(run)`;
