const pixelmatch = require('pixelmatch');
const { PNG } = require('pngjs');
const { drawChart } = require('./chart');

/** At most one pixel in a thousand may differ noticeably. */
function looksTheSame(actual, expected) {
  const [a, b] = [PNG.sync.read(actual), PNG.sync.read(expected)];
  if (a.width !== b.width || a.height !== b.height) return false;
  return pixelmatch(a.data, b.data, null, a.width, a.height, { threshold: 0.1 }) <= (a.width * a.height) / 1000;
}

test('sales by quarter', () => {
  goldenMaster.check(drawChart([30, 55, 80, 65]), 'images/sales.png', { equals: looksTheSame });
});
