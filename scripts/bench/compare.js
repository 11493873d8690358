const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/**
 * Measures the contenders in rounds, after one round to warm the caches, and turns the order each time. Gives each
 * one's median, and the median of its ratios to the first contender in the same round.
 */
function compare(contenders, rounds) {
  const names = Object.keys(contenders);
  const results = Array.from({ length: rounds + 1 }, (_, round) => {
    const order = names.map((_, index) => names[(index + round) % names.length]);
    return Object.fromEntries(order.map((name) => [name, contenders[name]()]));
  }).slice(1);
  return Object.fromEntries(
    names.map((name) => [
      name,
      {
        value: median(results.map((result) => result[name])),
        baseline: median(results.map((result) => result[names[0]])),
        ratio: median(results.map((result) => result[name] / result[names[0]])),
      },
    ]),
  );
}

const range = (count) => [...Array(count).keys()];

/** The files that `entriesOf` gives for each number below `count`, as one object. */
const filesFor = (count, entriesOf) => Object.fromEntries(range(count).flatMap((id) => Object.entries(entriesOf(id))));

module.exports = { compare, range, filesFor };
