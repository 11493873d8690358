module.exports = {
  testEnvironment: 'jest-remaster',
  reporters: ['default', ['jest-remaster/reporter', { html: 'golden-review.html' }]],
};
