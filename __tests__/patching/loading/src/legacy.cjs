exports.lookUp = () => 'real';
