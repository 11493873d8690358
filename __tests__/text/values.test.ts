import { transformSync } from '@swc/core';
import fc from 'fast-check';
import ts from 'typescript';
import { digest, digestOfParts } from '../../src/text/digest';
import { inFormOf, tidy, toFileBytes } from '../../src/text/encoding';
import { Output } from '../../src/text/output';
import { serialize } from '../../src/text/serialize';
import { holds } from '../support/holds';

const asJson = (value, redact?) => JSON.parse(serialize(value, 'a.json', { redact }, String).content as string);

describe('the form of a file', () => {
  test.each([
    ['old\n', 'a\nb\n'],
    ['old', 'a\nb'],
    ['old\r\n', 'a\r\nb\r\n'],
    ['\uFEFFo\r\nld', '\uFEFFa\r\nb'],
    ['1\r\n2\r\n3\n', 'a\r\nb\r\n'],
    ['1\r\n2\n3\n', 'a\nb\n'],
    ['', 'a\nb\n'],
    [Buffer.from('\uFEFFold\r\n', 'utf16le'), 'a\nb\n'],
  ])('over %j', (old, expected) => {
    expect(toFileBytes('a\nb', Buffer.from(old)).toString()).toBe(expected);
    for (const theirs of ['a\nb\n', '\uFEFFa\r\nb']) {
      expect(inFormOf(Buffer.from(theirs), Buffer.from(old), false).toString()).toBe(expected);
    }
  });

  test('it never changes the text that is read back', () => {
    const text = fc.string({ unit: fc.constantFrom('a', 'é', ' ', '\n', '\r', '\r\n', '\uFEFF'), maxLength: 6 });
    holds([text, text], (given, old) => {
      const own = tidy(given, false);
      expect(tidy(toFileBytes(own, Buffer.from(old)).toString(), false)).toBe(own);
      expect(tidy(inFormOf(Buffer.from(given), Buffer.from(old), false).toString(), false)).toBe(own);
    });
  });

  test('an exact file has none', () => {
    expect(inFormOf(Buffer.from('a\n'), Buffer.from('b\r\n'), true).toString()).toBe('a\n');
  });
});

test('a long text has the digest that it would have in one piece', () => {
  const text = `a${'😀'.repeat(2 ** 20)}`;
  expect(digestOfParts(['', text, '\n'])).toBe(digest(`${text}\n`));
});

test('the digest of an output does not depend on the file that it was compared with', () => {
  const text = fc.string({ unit: fc.constantFrom('é', ' ', '\n', '\r', '\uFEFF'), maxLength: 4 });
  holds([text, fc.constantFrom('utf8', 'utf16le'), fc.boolean()], (saved, encoding, exact) => {
    const [compared, fresh] = [0, 1].map(() => Output.of(saved, { exact }) as Output);
    compared.compare(Buffer.from(saved, encoding));
    expect(compared.digest()).toBe(fresh.digest());
  });
});

describe('JSON and objects with no keys', () => {
  const SOURCE = 'class Money { #cents; constructor(cents) { this.#cents = cents; } }';
  test.each([
    ['as written', SOURCE],
    ['from TypeScript', ts.transpile(SOURCE, { target: ts.ScriptTarget.ES2020 })],
    ['from SWC', transformSync(SOURCE, { jsc: { target: 'es2020' } }).code],
    ['from SWC, as a function', transformSync(SOURCE, { jsc: { target: 'es5' } }).code],
    ['beside a colour', "class Money { css() { return '#fff;'; } #cents = 1; }"],
    ['inherited', 'class Base { #cents = 1 } class Money extends Base {}'],
    ['behind a getter', 'class Money { get cents() { return 1; } }'],
    ['under a symbol', 'class Money { [Symbol()] = 1; }'],
  ])('hidden state is an error: %s', (_, code) => {
    const price = new Function(`${code}; return new Money(1);`)();
    expect(() => asJson({ price })).toThrow('an instance of Money with no public field, found at price');
  });

  test('a public field that is unset does not make up for hidden state', () => {
    const price = new Function('class Money { #cents = 1; currency; } return new Money();')();
    expect(() => asJson({ price })).toThrow('an instance of Money with no public field set, found at price');
  });

  test('an object with no state is {}', () => {
    const stateless = new Function("return new (class { #tint() { return '#fff'; } paint() { this.#tint(); } })()")();
    expect(asJson([stateless, Object.create(null), {}])).toEqual([{}, {}, {}]);
  });

  test.each([
    "class { css() { return 'color: #fff;'; } }",
    'class { css(a) { return `a.#top { color: #fff; } ${a}`; } /* this.#old = 1; */ }',
    "class { #m() {} find() { return [this.#m(), /\\.#id;/, 'privateField', 'map.set(this)']; } }",
    "Object.assign(function () {}.prototype, { css() { return ' #fff;'; } }).constructor",
  ])('what only looks like a private field is no state: %s', (code) => {
    expect(asJson(new Function(`return new (${code})()`)())).toEqual({});
  });

  test('an object whose fields are all unset is {}, and so is a plain one whatever it hides', () => {
    const unset = new Function('return new (class { name; get isNamed() { return !!this.name; } })()')();
    const inheriting = Object.create(Object.defineProperty({ a: 1 }, 'b', { get: () => 1 }));
    const plain = [{ a: undefined }, { [Symbol()]: 1 }, Object.defineProperty({}, 'a', { value: 1 }), inheriting];
    expect(asJson([unset, ...plain])).toEqual([{}, {}, {}, {}, {}]);
  });
});

describe('redact with matchers', () => {
  const [R, number] = ['<redacted>', expect.any(Number)];
  test.each([
    [{ 'a.*.id': number }, { a: [{ id: 1 }, { id: 2 }] }, { a: [{ id: R }, { id: R }] }],
    [{ 'a.*.id': number }, { a: [] }, { a: [] }],
    [{ a: [{ id: number }] }, { a: [{ id: 1, b: 2 }] }, { a: [{ id: R, b: 2 }] }],
    [{ '**.id': number }, { id: 1, a: { id: 2 }, b: 3 }, { id: R, a: { id: R }, b: 3 }],
    [['a', { 'a.id': number }], { a: { id: 1 } }, { a: R }],
    [
      { a: expect.any(Date), b: expect.any(String) },
      { a: new Date(), b: new Date() },
      { a: R, b: R },
    ],
    [{ id: number }, { toJSON: () => ({ id: 1 }) }, { id: R }],
  ])('row %#', (redact, given, expected) => expect(asJson(given, redact)).toEqual(expected));

  test.each([
    [{ 'a.*.id': number }, { a: [{ id: 1 }, { id: null }] }, 'a.1.id should match Any<Number>, but is null'],
    [{ 'a.*.id': number }, { a: [{ id: 1 }, {}] }, 'is missing in a.1'],
    [{ 'a.*.id': number }, { a: [1, 1] }, 'is missing in a.0'],
    [{ 'a.*.id': number }, { a: null }, 'is missing in a'],
    [{ 'a.*.id': number }, { a: new Date(0) }, 'is missing in a'],
    [{ 'a.*': number }, { a: /x/ }, 'is missing in a'],
    [{ '**.id': number }, { a: {} }, 'is missing'],
    [{ '**.id': number }, { id: 1, a: { id: '2' } }, 'a.id should match'],
    [{ id: expect.not.stringContaining('x') }, { id: undefined }, 'is missing'],
    [{ id: number }, '{"id":1}', 'is missing'],
    [number, { id: 1 }, 'must map key paths to asymmetric matchers'],
  ])('failure %#', (redact, given, message) => expect(() => asJson(given, redact)).toThrow(message));
});

describe('unordered', () => {
  const stored = (value, options) => JSON.parse(serialize(value, 'a.json', options, String).content as string);
  test.each([
    ['.', [10, 'b', { a: 1 }, 9, 'a b', 'a', null], [9, 10, 'a', 'a b', 'b', null, { a: 1 }]],
    ['a', { a: [2, 1, 2], b: [2, 1] }, { a: [1, 2, 2], b: [2, 1] }],
    ['*.a', [{ a: [2, 1] }, { a: [] }, 0], [{ a: [1, 2] }, { a: [] }, 0]],
    ['*.roles', [{ roles: ['b', 'a'] }, { roles: null }], [{ roles: ['a', 'b'] }, { roles: null }]],
    ['a', { toJSON: () => ({ a: { toJSON: () => [2, 1] } }) }, { a: [1, 2] }],
    ['a', { a: Object.freeze([2, 1]) }, { a: [1, 2] }],
  ])('row %#', (unordered, given, expected) => expect(stored(given, { unordered })).toEqual(expected));

  test('it comes after redact', () => {
    const given = [
      { id: 1, name: 'b' },
      { id: 2, name: 'a' },
    ];
    const options = { redact: { '0.id': expect.closeTo(1), '1.id': expect.closeTo(2) }, unordered: '.' };
    expect(stored(given, options).map(({ name }) => name)).toEqual(['a', 'b']);
  });

  test('errors name the option, and the place of what JSON cannot hold', () => {
    expect(() => stored({}, { unordered: 'a[]' })).toThrow('unordered: "a[]" is not a key path');
    expect(() => stored({ a: [{ b: 1n }] }, { unordered: 'a' })).toThrow('a bigint, found at a.0.b');
  });

  test('any order at any depth gives one text, no item is lost, and the value stays as it was', () => {
    const { tree } = fc.letrec((again) => ({
      tree: fc.record({
        id: fc.nat(),
        own: fc.constantFrom(0, 1, '1', null, { x: 1, y: 2 }, { y: 2, x: 1 }),
        items: fc.oneof({ maxDepth: 3 }, fc.constant([]), fc.array(again('tree'), { maxLength: 3 })),
      }),
    }));
    const mirror = ({ id, own, items }, wrap) =>
      wrap({ id: -id, own, items: items.map((item) => mirror(item, wrap)).reverse() });
    const wraps = fc.constantFrom(
      (node) => node,
      (node) => ({ toJSON: () => node }),
    );
    holds(
      [tree, wraps, fc.constantFrom(undefined, JSON.stringify)],
      (value, wrap, serializer) => {
        const before = JSON.stringify(value);
        const text = (own, unordered?) => JSON.stringify(stored(own, { redact: '**.id', unordered, serializer }));
        expect(text(mirror(value, wrap), '**.items')).toBe(text(value, '**.items'));
        expect([...text(value, '**.items')].sort().join('')).toBe([...text(value)].sort().join(''));
        expect(JSON.stringify(value)).toBe(before);
      },
      300,
    );
  });
});
