const { TestEnvironment } = require('jest-environment-jsdom');
const { withRemaster } = require('jest-remaster');

class FrenchPage extends TestEnvironment {
  async setup() {
    await super.setup();
    this.global.document.documentElement.lang = 'fr';
  }
}

module.exports = withRemaster(FrenchPage);
