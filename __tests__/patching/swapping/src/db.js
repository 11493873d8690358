globalThis.runs = (globalThis.runs ?? 0) + 1;

exports.query = () => 'real';
exports.origin = 'real';
exports.importer = module.parent?.filename;
