const options = { attr: 'resolvedValue.data' };
const patcher = new PatchRegistry()
  .addFilePatch('order.json', { target: 'axios#Axios.prototype.request', ...options })
  .addFilePatch('order.json', { target: 'axios#default', ...options });

test.each(['one-item', 'two-items'])('axios that is called with a config answers for %s', (name) =>
  patcher.mock(`cases/axios/${name}`, async (ctx) => {
    const { viaDefault, viaInstance } = require('./src/ordersByConfig');
    expect([...(await viaInstance()), ...(await viaDefault())]).toEqual(Array(3).fill(ctx['order.json']));
  }),
);
