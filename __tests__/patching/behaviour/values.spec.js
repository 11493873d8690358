const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { discoverTestCases, discoverTestFiles, PatchRegistry: Exported } = require('jest-remaster');
const api = require('./api');

const ANN = 'cases/ann';
const fromFile = (file, options) => new PatchRegistry().addFilePatch(file, { name: 'mock', ...options });
const patch = (options, target = './api#getUser') => new PatchRegistry().addPatch(target, options);

test('is a global and an export, and each add returns the registry', () => {
  const patcher = new Exported();
  expect(Exported).toBe(PatchRegistry);
  expect(patcher).toBeInstanceOf(Object);
  for (const same of [patcher.addFilePatch('a'), patcher.addPatch('./api#other'), patcher.postLoad(() => {})]) {
    expect(same).toBe(patcher);
  }
});

test('takes a case, a file case, a directory or a URL', () => {
  const [folder] = discoverTestCases('cases');
  const [file] = discoverTestFiles('cases', 'limit.json');
  const patcher = new PatchRegistry().addFilePatch('name.json');
  const given = [folder, file, ANN, path.join(__dirname, ANN), pathToFileURL(path.join(__dirname, ANN))];
  expect(given.map((each) => patcher.mock(each, (ctx) => ctx['name.json']))).toEqual(Array(5).fill('ann'));
});

test('gives a ctx, mocks and a promise that are native to the sandbox', async () => {
  const patcher = fromFile('user.json', { target: './api#getUser' }).addFilePatch('command', {
    loader: (t) => t.trim(),
  });
  const running = patcher.mock('data', async (ctx) => (api.getUser(1), ctx));
  expect(running).toBeInstanceOf(Promise);
  const ctx = await running;
  expect(ctx).toStrictEqual({ 'user.json': { name: 'é', tags: ['a'] }, command: 'one\ntwo', mock: ctx.mock });
  expect(jest.isMockFunction(ctx.mock)).toBe(true);
  expect(ctx.mock.mock.calls).toEqual([[1]]);
});

test.each(['bom', 'crlf', 'utf16le', 'utf16be'])('loads a file saved as %s like a clean one', (kind) => {
  const patcher = new PatchRegistry().addFilePatch('user.json').addFilePatch('command', { loader: String });
  const load = (folder) => patcher.mock(folder, (ctx) => ctx);
  expect(load(`data/${kind}`)).toStrictEqual(load('data'));
});

test('gives each case a fresh mock and its own copy of a default', () => {
  const make = () => ({ list: [{ n: 1 }], map: new Map([['k', []]]), set: new Set([1]), at: new Date(0) });
  const bytes = Buffer.from('a');
  const patcher = fromFile('absent', { target: './api#getUser', default: make() }).addFilePatch('b', {
    default: bytes,
  });
  for (let round = 0; round < 2; round++) {
    patcher.mock(ANN, (ctx) => {
      expect(ctx.mock).not.toHaveBeenCalled();
      const value = api.getUser();
      expect([value, ctx.b]).toStrictEqual([make(), Buffer.from('a')]);
      value.list[0].n++;
      value.map.get('k').push(1);
      value.set.clear();
      value.at.setTime(1);
      ctx.b.fill(0);
      ctx.mock.mockReturnValueOnce('left over');
    });
  }
});

test('builds nested mocks from several files, under new too', () => {
  fromFile('replies.json', { target: './api#Pepper', attr: 'returnValue.low.sideEffect' })
    .addFilePatch('user.json', { target: './api#Pepper', attr: 'returnValue.owner' })
    .addFilePatch('user.json', { target: './api#Pepper', attr: 'create.returnValue.name.value' })
    .mock('data', (ctx) => {
      const client = new api.Pepper('url');
      expect([client.low('a'), client.low('b'), client.owner.name]).toEqual([1, 2, 'é']);
      expect(api.Pepper.create().name).toBe(ctx['user.json']);
      expect(ctx.mock).toHaveBeenCalledWith('url');
      expect(client.low.mock.calls).toEqual([['a'], ['b']]);
      expect(ctx['replies.json']).toEqual([1, 2]);
    });
});

test('resolves and rejects, and an absent file does not outvote a present one', () =>
  fromFile('user.json', { target: './api#getUser', attr: 'resolvedValue.json.resolvedValue' })
    .addFilePatch('absent.json', { target: './api#getUser', attr: 'rejectedValue' })
    .addFilePatch('absent.json', { target: './api#getUser', attr: 'sideEffect' })
    .addFilePatch('replies.json', { target: './api#other', attr: 'rejectedValue' })
    .mock('data', async () => {
      expect(api.getUser()).toBeInstanceOf(Promise);
      expect((await (await api.getUser()).json()).name).toBe('é');
      await expect(api.other()).rejects.toEqual([1, 2]);
    }));

test.each([[0], [''], [null], [[]], [{}], [undefined]])('skipAttrIfEmpty leaves %j unconfigured', (empty) => {
  const options = { default: empty, skipAttrIfEmpty: true };
  fromFile('absent', { target: './api#getUser', ...options })
    .addFilePatch('absent', { target: './api#Pepper', attr: 'returnValue.low.sideEffect', ...options })
    .addFilePatch('absent', { target: './api#LIMIT', attr: 'value', ...options })
    .mock(ANN, () => expect([api.getUser(), new api.Pepper().low(), api.LIMIT]).toEqual([undefined, undefined, 10]));
  fromFile('absent', { target: './api#getUser', default: empty }).mock(ANN, () => expect(api.getUser()).toEqual(empty));
});

test('addPatch takes each kind of value', async () => {
  const failure = new Error('no');
  const call = () => api.getUser(2);
  expect(patch().mock(ANN, (ctx) => [call(), ctx['./api#getUser'].mock.calls])).toEqual([undefined, [[2]]]);
  expect(patch({ returnValue: null }).mock(ANN, call)).toBe(null);
  await expect(patch({ resolvedValue: undefined }).mock(ANN, call)).resolves.toBe(undefined);
  await expect(patch({ rejectedValue: failure }).mock(ANN, call)).rejects.toBe(failure);
  expect(patch({ sideEffect: (n) => n * 2 }).mock(ANN, call)).toBe(4);
  expect(() => patch({ sideEffect: failure }).mock(ANN, call)).toThrow(failure);
  expect(patch({ name: 'n', value: 0 }, './api#LIMIT').mock(ANN, (ctx) => [api.LIMIT, ctx.n])).toEqual([0, 0]);
  expect(patch({ value: 'os' }, 'globalThis#process.platform').mock(ANN, () => process.platform)).toBe('os');
  const list = patch({ sideEffect: [1, failure] });
  for (let round = 0; round < 2; round++) list.mock(ANN, () => (expect(call()).toBe(1), expect(call).toThrow(failure)));
});

test('postLoad runs before patching, and may change or add values', () => {
  const seen = fromFile('name.json', { target: './api#getUser' })
    .postLoad((ctx) => (ctx['name.json'] += `, ${api.getUser()}`))
    .postLoad((ctx, caseDir) => ({ where: caseDir }))
    .mock(ANN, (ctx) => [api.getUser(), ctx.where]);
  expect(seen).toEqual(['ann, real', path.join(__dirname, ANN)]);
});

test('mocks an instance, and leaves what code has kept of it working', () => {
  const patcher = fromFile('name.json', { target: './api#store', attr: 'first.returnValue' });
  const kept = patcher.mock(ANN, () => api.store);
  expect([patcher.mock('cases/bob', () => kept.first()), kept.first()]).toEqual(['bob', 'real']);
});

test('serves a client that the code built in an earlier case from the running one', () => {
  const patcher = fromFile('name.json', { target: './api#Pepper', attr: 'returnValue.users.me.returnValue' });
  let client;
  const ask = () => (client ??= new api.Pepper()).users.me();
  expect(patcher.mock(ANN, ask)).toBe('ann');
  jest.resetAllMocks();
  expect(patcher.mock('cases/bob', ask)).toBe('bob');
});

test('patches the imported instance of a module that was also loaded in isolation', () => {
  jest.isolateModules(() => require('./api'));
  expect(patch({ returnValue: 1 }, './api#Store.prototype.last').mock(ANN, () => api.store.last())).toBe(1);
});

test('puts back a global that Node defines lazily', () => {
  expect(patch({ returnValue: 1 }, 'globalThis#structuredClone').mock(ANN, () => structuredClone(2))).toBe(1);
  expect([structuredClone(2), jest.isMockFunction(structuredClone)]).toEqual([2, false]);
});

test('patches a new target that a module from an earlier case has destructured', () => {
  patch().mock(ANN, () => require('./destructures'));
  expect(patch({ returnValue: 'chip' }, 'os#machine').mock(ANN, () => require('./destructures').ask())).toBe('chip');
});

test('patches a method of one instance, and leaves it inherited', () => {
  const seen = patch({ returnValue: 1 }, './api#store.first').mock(ANN, () => [
    api.store.first(),
    new api.Store().first(),
  ]);
  expect([seen, Object.getOwnPropertyNames(api.store)]).toEqual([[1, 'real'], []]);
});

test('nests, and the inner patch wins until it ends', () => {
  const both = (value) => patch({ returnValue: value }).addPatch('./api#LIMIT', { value });
  const read = () => [api.getUser(), api.LIMIT];
  const seen = both(1).mock(ANN, () => [both(2).mock(ANN, read), patch({}, './api#other').mock(ANN, read), read()]);
  expect(seen.flat()).toEqual([2, 2, 1, 1, 1, 1]);
});

test('drives a spy and puts it back', () => {
  const spy = jest.spyOn(api, 'other').mockReturnValue('spied');
  expect([patch({ returnValue: 1 }, './api#other').mock(ANN, () => api.other()), api.other()]).toEqual([1, 'spied']);
  spy.mockRestore();
  expect(api.other()).toBe('other');
});

test('patches a global that a module took after the declaration', () => {
  const patcher = fromFile('name.json', { target: 'globalThis#atob' });
  const { decode } = require('./capturesGlobal');
  expect([patcher.mock(ANN, decode), patcher.mock('cases/bob', decode), decode()]).toEqual(['ann', 'bob', 'real']);
});

test('patches what was promisified after the declaration', async () => {
  const patcher = patch({ sideEffect: (...args) => args.at(-1)(null, 'mocked') }, 'node:crypto#generateKeyPair');
  const generate = require('node:util').promisify(require('node:crypto').generateKeyPair);
  expect(await patcher.mock(ANN, () => generate('ed25519'))).toBe('mocked');
  expect(await generate('ed25519')).toHaveProperty('publicKey');
});

test('does not let promisify take the real custom version, as exec has one', async () => {
  const patcher = patch({ sideEffect: (done) => done(null, 'mocked') }, './api#withCallback');
  const promised = require('node:util').promisify(require('./api').withCallback);
  expect([await patcher.mock(ANN, () => promised()), await promised()]).toEqual(['mocked', 'custom']);
});

test('keeps a patched fs away from Jest and from the checks', () => {
  const fs = require('node:fs');
  const real = fs.readFileSync;
  patch({ name: 'read', returnValue: 'mocked' }, 'node:fs#readFileSync').mock(ANN, (ctx) => {
    expect([fs.readFileSync('none'), require('./eager').user]).toEqual(['mocked', 'real']);
    expect(() => goldenMaster.check('x', 'data/broken.json', { compareOnly: true })).toThrow(/"name"/);
    expect(ctx.read.mock.calls).toEqual([['none']]);
  });
  expect(fs.readFileSync).toBe(real);
});
