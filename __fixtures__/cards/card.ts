export function product(name: string, price: number, stock: number) {
  if (price <= 0) throw new RangeError(`${name} cannot cost ${price}`);
  return { name, price, stock, listedAt: new Date() };
}

export function card({ name, stock }: ReturnType<typeof product>): HTMLElement {
  const element = document.createElement('article');
  element.appendChild(document.createElement('h2')).textContent = name;
  element.appendChild(document.createElement('p')).textContent = stock > 0 ? `${stock} left` : 'Sold out';
  return element;
}
