exports.Client = class Client {
  query() {
    return 'real';
  }
};
exports.settings = { port: 80, host: 'real' };
exports.helpers = { ask: () => 'real' };
