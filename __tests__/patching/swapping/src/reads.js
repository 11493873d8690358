exports.flag = process.env.REMASTER_FLAG;
exports.port = require('./sdk').settings.port;
