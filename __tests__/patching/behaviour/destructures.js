const { machine } = require('node:os');

exports.ask = () => machine();
