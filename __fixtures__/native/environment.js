const { withRemaster } = require('jest-remaster');

const loaded = require(require('react-native/jest-preset').testEnvironment);
module.exports = withRemaster(loaded.default ?? loaded);
