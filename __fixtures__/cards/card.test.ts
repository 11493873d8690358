import { card, product } from './card';

test('a card shows what is left', () => {
  expect(card(product('Tea', 4, 2))).toMatchSnapshot();
  expect(card(product('Tea', 4, 0))).toMatchSnapshot('none');
});

test('a product is dated', () => {
  expect(product('Tea', 4, 2)).toMatchSnapshot({ listedAt: expect.any(Date) });
});

test('a price must be positive', () => {
  expect(() => product('Tea', 0, 2)).toThrowErrorMatchingSnapshot();
});
