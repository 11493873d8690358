// The "real" service, on this machine. A request that got past its patch would put this answer into a golden file.
const { once } = require('node:events');
const { createServer } = require('node:http');

const TEXT = 'from the server';
const ANSWER = { sky: TEXT, items: [TEXT], choices: [{ message: { content: TEXT } }] };

module.exports = async () => {
  const server = createServer((_request, response) => {
    response.writeHead(200, { 'content-type': 'application/json', connection: 'close' }).end(JSON.stringify(ANSWER));
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  process.env.API_URL = `http://127.0.0.1:${server.address().port}`;
  process.env.no_proxy = process.env.NO_PROXY = '127.0.0.1';
};
