const { promisify } = require('node:util');

class Store {
  #rows = ['real'];

  last() {
    return this.#rows.at(-1);
  }

  first() {
    return this.#rows[0];
  }
}

module.exports = {
  LIMIT: 10,
  getUser: () => 'real',
  other: () => 'other',
  withCallback: Object.assign((done) => done(null, 'real'), { [promisify.custom]: async () => 'custom' }),
  Pepper: class {},
  Store,
  store: new Store(),
  frozen: Object.freeze({ ask: () => 'real' }),
};
