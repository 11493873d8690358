import { transformSync } from '@swc/core';
import fc from 'fast-check';
import ts from 'typescript';
import { digest, digestOfParts } from '../../src/text/digest';
import { tidy } from '../../src/text/encoding';
import { inFormOf, toFileBytes } from '../../src/text/fileForm';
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

describe('JSON and objects with no keys', () => {
  const SOURCE = 'class Money { #cents; constructor(cents) { this.#cents = cents; } }';
  test.each([
    ['as written', SOURCE],
    ['from TypeScript', ts.transpile(SOURCE, { target: ts.ScriptTarget.ES2020 })],
    ['from SWC', transformSync(SOURCE, { jsc: { target: 'es2020' } }).code],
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

  test('so is one whose fields are all unset, and a plain one whatever it hides', () => {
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
