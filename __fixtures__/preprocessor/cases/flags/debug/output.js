console.log('loading');
const size = exports.size = 3;
