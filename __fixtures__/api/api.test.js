const { discoverTestCases, numbersWithin, scrub, scrubPaths, scrubTimestamps, scrubUuids } = require('jest-remaster');
const { placeOrder } = require('./api');

const stable = goldenMaster.withDefaults({
  redact: ['order.items.*.row', '**.token'],
  normalizer: [scrubUuids, scrubTimestamps, scrubPaths, scrub(/req_\d+/, 'request')],
  equals: numbersWithin({ absolute: 1e-9 }),
});

test.each(discoverTestCases('cases'))('%s', async (testCase) => {
  const request = JSON.parse(testCase.read('request.json'));
  await stable.check(placeOrder(request), testCase.expected({ suffix: '.json' }));
});

test('an empty order is refused', async () => {
  await expect(placeOrder({ items: [] })).resolves.toMatchGolden({ suffix: '.json', redact: 'trace' });
});
