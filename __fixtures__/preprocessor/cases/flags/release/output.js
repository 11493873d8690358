const level = exports.level = 'error';
