exports.user = require('./api').getUser();
