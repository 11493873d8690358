const { badge } = require('./badge');

test('a badge', () => {
  expect(badge(3)).toMatchGolden(); // __golden__/badge.test.js/a badge.txt
  expect(badge(3).outerHTML).toMatchGolden({ suffix: '.html' });
});
