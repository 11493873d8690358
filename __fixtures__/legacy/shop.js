const VAT = { DE: 0.19, FR: 0.2 };

function price({ qty, country, member }) {
  if (!(country in VAT)) throw new RangeError(`no rate for ${country}`);
  let net = qty * 4;
  if (qty >= 10) net *= 0.9;
  if (member) net -= 1;
  return Math.round(net * (1 + VAT[country]) * 100) / 100;
}

function invoice(order) {
  const due = new Date();
  due.setDate(due.getDate() + 14);
  return { number: `INV-${Math.floor(Math.random() * 1e6)}`, due: due.toDateString(), total: price(order) };
}

async function inDollars(euros) {
  const response = await fetch('https://rates.example/eur');
  if (response.status === 404) return null;
  if (!response.ok) throw new Error(`the rates service answered ${response.status}`);
  const { usd } = await response.json();
  return (euros * usd).toFixed(2);
}

module.exports = { price, invoice, inDollars };
