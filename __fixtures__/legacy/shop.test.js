const { inDollars, invoice, price } = require('./shop');

test('prices', () => {
  const values = { qty: [0, 1, 9, 10, 11], country: ['DE', 'FR', 'US'], member: [false, true] };
  goldenMaster.checkCombinations(price, values, '__golden__/price.txt');
});

afterEach(() => jest.useRealTimers());

test('an invoice', () => {
  jest.useFakeTimers({ now: new Date('2024-02-20T23:00:00Z') });
  jest.spyOn(Math, 'random').mockReturnValue(0.42);
  goldenMaster.check(invoice({ qty: 2, country: 'DE' }), '__golden__/invoice.json');
});

test('dollars', async () => {
  const convert = ({ euros, status }) => {
    jest.spyOn(globalThis, 'fetch').mockImplementation(async () => Response.json({ usd: 1.1 }, { status }));
    return inDollars(euros);
  };
  await goldenMaster.checkCombinations(convert, { euros: [0, 10], status: [200, 404, 500] }, '__golden__/dollars.txt');
});
