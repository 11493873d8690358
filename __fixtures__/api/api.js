const { randomBytes, randomInt, randomUUID } = require('node:crypto');
const path = require('node:path');

/** Answers a request to place an order. */
exports.placeOrder = async ({ items }) => {
  if (items.length === 0) return { status: 422, error: 'An order needs an item.', trace: `req_${randomInt(1e9)}` };
  const id = randomUUID();
  return {
    status: 201,
    order: {
      id,
      createdAt: new Date().toISOString(),
      items: items.map((item) => ({ ...item, orderId: id, row: randomInt(1e6) })),
      total: items.reduce((sum, { price, count }) => sum + price * count, 0),
      receipt: path.join(__dirname, 'receipts', `${id}.pdf`),
    },
    session: { token: randomBytes(16).toString('hex') },
  };
};
