// What ten times the combinations cost.
const { compare } = require('../compare');
const { Suite } = require('../Suite');

// The check times itself, since Jest's start would hide how it grows. BUG changes a tenth of the rows.
const TEST = `const { COUNT, BUG, ASYNC } = process.env;
  const range = (length) => Array.from({ length }, (_, index) => index);
  const price = ({ qty, zone, item }) => ({ net: qty * item + (BUG && qty === 7 ? 1 : 0), zone });
  const values = { qty: range(10), zone: range(10).map(String), item: range(COUNT / 100) };
  test('t', async () => {
    const start = performance.now();
    try {
      await goldenMaster.checkCombinations(ASYNC ? async (inputs) => price(inputs) : price, values, 'price.txt');
    } finally {
      process.stderr.write('took ' + (performance.now() - start) + ' ms\\n');
    }
  }, 120_000);`;

exports.combinations = (workspace, rounds) => {
  const suites = new Map(
    [10_000, 100_000].map((count) => {
      const suite = new Suite(workspace, 'remaster', { 'a.test.js': TEST });
      suite.run({ args: ['-u'], env: { COUNT: count } });
      return [count, suite];
    }),
  );
  const tenfold = (work, env) => {
    const time = (count) => () => {
      const expected = env.BUG
        ? { status: 1, prints: `${count / 10} of ${count} rows changed, all with qty: 7` }
        : { prints: 'Golden files: 1 passed' };
      const { output } = suites.get(count).run({ args: ['--ci'], env: { ...env, COUNT: count }, ...expected });
      return Number(/^took ([\d.]+) ms/m.exec(output)[1]);
    };
    const { large } = compare({ small: time(10_000), large: time(100_000) }, Math.min(3, rounds));
    // Linear is 10, and quadratic would be 100.
    return { work: `${work} 100,000 / 10,000 combinations`, ...large, target: 12 };
  };
  return [tenfold('Passing', {}), tenfold('Awaiting', { ASYNC: '1' }), tenfold('Failing', { BUG: '1' })];
};
