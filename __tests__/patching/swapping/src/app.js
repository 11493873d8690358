const { query } = require('./db');

exports.ask = () => query();
