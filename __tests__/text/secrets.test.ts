import { inspect } from 'node:util';
import { printMockCalls } from '../../src/text/printers';
import { serialize } from '../../src/text/serialize';
import { inOneRun } from '../support/inOneRun';

const R = '<redacted>';
const asText = (value, redact, serializer) => serialize(value, 'a.txt', { redact, serializer }, String).content;
// Not compiled, so that the fields are truly private.
const make = (body: string) => new Function(`return new (class { ${body} })()`)();
const calledWith = (...args) => {
  const mock = jest.fn((...given) => given[0]);
  mock(...args);
  return mock;
};
const calls = (mock) => printMockCalls('f', mock);

test.each([
  ['a getter', make("#t = 'SECRET'; get token() { return this.#t; }"), 'token', (own) => own.token, R],
  ['behind a getter', make("get user() { return { token: 'SECRET' }; }"), 'user.token', (own) => own.user.token, R],
  ['a hidden key', Object.defineProperty({}, 'token', { value: 'SECRET' }), '**.token', (own) => own.token, R],
  ['an inherited key', Object.create({ token: 'SECRET' }), 'token', (own) => own.token, R],
  ['a message', new TypeError('SECRET'), { message: expect.any(String) }, String, `TypeError: ${R}`],
  ['a cause', new Error('a', { cause: { token: 'SECRET' } }), '**.token', (own) => own.cause.token, R],
  ['a mock', calledWith({ token: 'SECRET' }), '**.token', calls, `f({"token": "${R}"})`],
  ['an argument', calledWith('SECRET', 1), 'calls.*.0', calls, `f("${R}", 1)`],
  ['a last call', calledWith({ token: 'SECRET' }), '**.token', (own) => own.mock.lastCall[0].token, R],
  ['a header', calledWith(new Headers({ token: 'SECRET' })), '**.token', calls, `f(Headers {"token" => "${R}"})`],
  ['a parameter', new URLSearchParams('a=1&a=2&token=SECRET'), 'token', String, 'a=1&a=2&token=%3Credacted%3E'],
])('redact reaches %s', (_, value, redact, serializer, expected) => {
  expect(asText(value, redact, serializer)).toBe(expected);
});

test('the stack of an error loses the message too, and the original keeps it', () => {
  const error = new Error('SECRET');
  expect(asText({ error }, 'error.message', inspect)).not.toContain('SECRET');
  expect(error.stack).toContain('SECRET');
});

test.each([
  "#id = 1; token = 'SECRET'; toString() { return this.#id + this.token; }",
  "#t = 'SECRET'; get token() { return this.#t; } toString() { return this.#t; }",
])('a serializer that needs a private field is an error: %s', (body) => {
  expect(() => asText(make(body), 'token', String)).toThrow('the serializer fails on the redacted copy');
});

test('what the text does not show is left alone', () => {
  const user = make("#t = 'SECRET'; #n = 'ann'; get token() { return this.#t; } toString() { return this.#n; }");
  expect(asText(user, '**.token', String)).toBe('ann');
  expect(asText(new TypeError('a'), ['**.name', '*'], String)).toBe('TypeError: a');
  expect(asText([new URL('file:///a')], ['**.length', '**.href'], String)).toBe('file:///a');
});

test("a serializer's own error stays its own", () => {
  expect(() => asText({ token: 1 }, 'token', (own) => own.a.b)).toThrow(/^Cannot read properties of undefined/);
});

inOneRun({ args: ['-u'] }, (scenario) => {
  scenario(
    "Jest's printer gets a mock and an error that are redacted",
    {
      code: `test('t', () => {
        const save = jest.fn((given) => given).mockName('save');
        save({ token: 'SECRET' });
        const options = { redact: ['**.token', 'e.message'], normalizer: (text) => text.replace(/\\s/g, '') };
        goldenMaster.check(save, 'mock.txt', options);
        goldenMaster.check({ e: new RangeError('SECRET'), other: new Error('a') }, 'error.txt', options);
        expect(save).toHaveBeenCalledWith({ token: 'SECRET' });
      });`,
    },
    ({ files }) =>
      expect(files).toEqual({
        'mock.txt': `[MockFunctionsave]{"calls":[[{"token":"${R}",},],],"results":[{"type":"return","value":{"token":"${R}",},},],}\n`,
        'error.txt': `{"e":[RangeError:${R}],"other":[Error:a],}\n`,
      }),
  );
});
