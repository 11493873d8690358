const { discoverTestCases, numbersWithin, scrub, scrubPaths, scrubTimestamps, scrubUuids } = require('jest-remaster');
const { placeOrder } = require('./api');

const stable = goldenMaster.withDefaults({
  redact: ['order.items.*.row', '**.token'],
  unordered: 'order.items',
  normalizer: [scrubUuids, scrubTimestamps, scrubPaths, scrub(/req_\d+/, 'request')],
  equals: numbersWithin({ absolute: 1e-9 }),
});

test.each(discoverTestCases('cases'))('%s', async (testCase) => {
  const request = JSON.parse(testCase.read('request.json'));
  await stable.check(placeOrder(request), testCase.expected({ suffix: '.json' }));
});

const sameJson = (actual, expected) => {
  expect(JSON.parse(actual)).toEqual(JSON.parse(expected));
  return true;
};

test('an empty order is refused', async () => {
  const options = { suffix: '.json', redact: 'trace', equals: sameJson };
  await expect(placeOrder({ items: [] })).resolves.toMatchGolden(options);
});
