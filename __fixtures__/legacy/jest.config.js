process.env.TZ = 'UTC';

module.exports = {
  preset: 'jest-remaster',
  testEnvironmentOptions: { remaster: { byDefault: false } },
  restoreMocks: true,
};
