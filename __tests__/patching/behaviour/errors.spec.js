const { MalformedTestCase } = require('jest-remaster');
const api = require('./api');

const ANN = 'cases/ann';
const originals = Object.getOwnPropertyDescriptors(api);
const registry = () => new PatchRegistry().addPatch('./api#other', { returnValue: 'patched' });
const target = './api#getUser';

function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
}

afterEach(() => expect(Object.getOwnPropertyDescriptors(api)).toEqual(originals));

test.each([
  [
    (r) => r.addPatch('./apo#getUser'),
    /cannot find the module "\.\/apo" from errors\.spec\.js.*\n.*there is: api\.js, /,
  ],
  [(r) => r.addPatch('absent-package#x'), /cannot find the module "absent-package".*Install it/],
  [
    (r) => r.addPatch('./api#getUsr'),
    /\.\/api has no export "getUsr".*\nIt has: LIMIT, Pepper, Store, frozen, getUser/,
  ],
  [
    (r) => r.addPatch('./api#Store.prototype.frist'),
    /Store\.prototype has no property "frist".*\nIt has: first, last\.$/,
  ],
  [(r) => r.addPatch('./api#LIMIT.x'), /has no property "x", since it is 10/],
  [(r) => r.addPatch('globalThis#setTimeoot'), /It has: .*setTimeout.* and \d+ more/],
  [(r) => r.addPatch('./api#LIMIT'), /it is 10, not a function.*attr: 'value'/],
  [(r) => r.addPatch('./api#frozen.ask'), /cannot be redefined/],
  [(r) => r.addPatch('api.getUser'), /not of the form module#export/],
  [(r) => r.addPatch('./api#a..b'), /not of the form module#export/],
  [(r) => r.addPatch(target, { returns: 1 }), /unknown option "returns".\nAccepted options: name, returnValue/],
  [(r) => r.addPatch(target, { sideEffect: 1 }), /must be a list, a function or an Error/],
  [(r) => r.addPatch(target, { returnValue: 1, value: 2 }), /returnValue and value exclude each other/],
  [(r) => r.addPatch('./api#other', { name: 'o', value: 1 }), /both a mock and a value/],
  [(r) => r.addFilePatch('a').addPatch(target, { name: 'a' }), /ctx\["a"\] is taken/],
  [(r) => r.addFilePatch('a', { attr: 'value' }), /"attr" is about a mock. Add a target/],
  [(r) => r.addFilePatch('a', { target, attr: 'returnValue..x' }), /has an empty step/],
  [(r) => r.addFilePatch('a', { target, attr: 'sideEffect.x' }), /"sideEffect", which must come last/],
  [(r) => r.addFilePatch('a', { target, attr: 'return_value' }), /Write "returnValue"/],
  [(r) => r.addFilePatch('a', { target, attr: 'mockResolvedValue' }), /Write "resolvedValue"/],
  [(r) => r.addFilePatch('name.json', { target, attr: 'sideEffect' }), /cases\/ann\/name\.json gives "ann"/],
  [
    (r) => r.addFilePatch('name.json', { target }).addFilePatch('limit.json', { target, attr: 'returnValue.x' }),
    /name\.json makes \.\/api#getUser\(\) "ann", so another attr cannot give it the property "x"/,
  ],
  [(r) => r.postLoad(async () => {}), /the hook returned a promise/],
  [(r) => r.mock('cases/nobody', () => {}), /there is no directory cases\/nobody/],
  [(r) => r.mock({ id: 'ann' }, () => {}), /the case must be one that discovery returned, or a directory/],
  [(r) => r.mock(ANN), /the callback must be a function/],
])('refuses %s', (declare, message) => {
  const callback = jest.fn();
  const error = thrownBy(() => declare(registry()).mock(ANN, callback));
  expect(error).toBeInstanceOf(Error);
  expect(error.message).toMatch(message);
  expect(error.stack.match(/^ +at .*/m)[0]).toContain('errors.spec.js');
  expect(callback).not.toHaveBeenCalled();
});

test.each([
  ['broken.json', undefined, /data\/broken\.json could not be loaded \(.*JSON.*\)\. Fix the JSON/],
  ['command', (text) => BigInt(text), /data\/command could not be loaded.*Fix the file or its loader/s],
])('a fixture %s that does not load is malformed', (file, loader, message) => {
  const error = thrownBy(() => registry().addFilePatch(file, { target, loader }).mock('data', jest.fn()));
  expect(error).toBeInstanceOf(MalformedTestCase);
  expect(error.message).toMatch(message);
  expect(error.cause).toBeInstanceOf(SyntaxError);
});

test('a fixture in a legacy code page is malformed', () => {
  expect(() => registry().addFilePatch('latin1.json').mock('data', jest.fn())).toThrow(/latin1\.json.*UTF-8/);
});

test('a sideEffect list that runs out says where to add to it', () => {
  const patcher = registry().addFilePatch('replies.json', { target, attr: 'sideEffect' });
  const error = thrownBy(() => patcher.mock('data', () => [api.getUser(), api.getUser(), api.getUser()]));
  expect(error).toBeInstanceOf(Error);
  expect(error.message).toMatch(/#getUser ran out: this is call 3, and data\/replies\.json has 2 items/);
});

test("a callback's own error passes untouched", async () => {
  const failure = new Error('mine');
  const fail = () => {
    throw failure;
  };
  expect(thrownBy(() => registry().mock(ANN, fail))).toBe(failure);
  await expect(registry().mock(ANN, async () => fail(await null))).rejects.toBe(failure);
});

test('a fixture cannot become an expected file', () => {
  const run = () => goldenMaster.check('x', `${ANN}/name.json`);
  expect(() => registry().addFilePatch('name.json').mock(ANN, run)).toThrow(/input/);
});
