module.exports = () => 'real';
module.exports.extra = () => 'extra';
