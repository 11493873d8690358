const outbox = require('./outbox');
const { port } = require('./reads');

module.exports = () => outbox.push(port);
