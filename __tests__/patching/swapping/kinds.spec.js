const sdk = require('./src/sdk');

const NAMES = ['ann', 'bob'];

describe('an environment variable that is not set', () => {
  const patcher = new PatchRegistry().addFilePatch('name.json', {
    target: 'globalThis#process.env.REMASTER_FLAG',
    attr: 'value',
  });

  test('is set, listed, and then removed', () => {
    const seen = NAMES.map((name) => patcher.mock(`cases/${name}`, () => ({ ...process.env }).REMASTER_FLAG));
    expect([seen, 'REMASTER_FLAG' in process.env]).toEqual([NAMES, false]);
  });

  test.each([undefined, 'outer'])('may be set or deleted by the program, and is %s again afterwards', (outer) => {
    if (outer) process.env.REMASTER_FLAG = outer;
    const setDefault = () => ((process.env.REMASTER_FLAG ??= 'dev'), process.env.REMASTER_FLAG);
    const remove = () => (delete process.env.REMASTER_FLAG, process.env.REMASTER_FLAG);
    const seen = [
      patcher.mock('cases', setDefault),
      patcher.mock('cases/ann', setDefault),
      patcher.mock('cases/ann', remove),
    ];
    const after = process.env.REMASTER_FLAG;
    delete process.env.REMASTER_FLAG;
    expect([...seen, after]).toEqual(['dev', 'ann', undefined, outer]);
  });

  test('is read anew by a module that keeps it', () => {
    const flag = () => require('./src/reads').flag;
    expect([flag(), ...NAMES.map((name) => patcher.mock(`cases/${name}`, flag)), flag()]).toEqual([
      undefined,
      ...NAMES,
      undefined,
    ]);
  });

  test('reaches a child process that is given process.env', () => {
    const args = ['-p', 'process.env.REMASTER_FLAG'];
    const ask = () => require('node:child_process').execFileSync(process.execPath, args, { env: process.env });
    expect(String(patcher.mock('cases/ann', ask)).trim()).toBe('ann');
  });

  test('may be named through the process module', () => {
    const viaModule = new PatchRegistry().addPatch('node:process#env.REMASTER_OTHER', { value: '1' });
    expect([viaModule.mock('cases/ann', () => process.env.REMASTER_OTHER), process.env]).toEqual([
      '1',
      expect.not.objectContaining({ REMASTER_OTHER: expect.anything() }),
    ]);
  });

  test('is the only missing property that is no error', () => {
    const typo = new PatchRegistry().addPatch('globalThis#process.platfrom', { value: 'os' });
    expect(() => typo.mock('cases/ann', () => {})).toThrow(/has no property "platfrom"/);
  });
});

test('a plain property that a module keeps while loading is read anew', () => {
  const patcher = new PatchRegistry().addFilePatch('limit.json', { target: './src/sdk#settings', attr: 'port' });
  jest.resetModules();
  const port = () => require('./src/reads').port;
  expect([port(), ...NAMES.map((name) => patcher.mock(`cases/${name}`, port)), port()]).toEqual([80, 1, 2, 80]);
});

describe('a client that the code keeps', () => {
  const patcher = new PatchRegistry()
    .addFilePatch('name.json', { target: './src/sdk#Client', attr: 'returnValue.query.returnValue' })
    .addFilePatch('absent.json', { target: './src/sdk#Client', attr: 'returnValue.close.resolvedValue' });
  const ENDED = /Client\(\)\.query is a mock of a case that has ended/;
  let client;
  const ask = () => (client ??= new sdk.Client()).query();

  afterEach(() => client.close().then(() => {}));
  afterAll(() => client.close().then(() => {}));

  test('answers in the test that built it', () =>
    expect([patcher.mock('cases/ann', ask), ask()]).toEqual(['ann', 'ann']));

  test('gives a later test no old fixture', () => expect(ask).toThrow(ENDED));

  test('gives a case that does not configure it no old fixture', () => {
    const other = new PatchRegistry().addPatch('./src/sdk#Client');
    expect(() => other.mock('cases/bob', ask)).toThrow(ENDED);
  });

  test('answers for a later case', () => expect(patcher.mock('cases/bob', ask)).toBe('bob'));
});

test.each([[{}], [{ legacyFakeTimers: true }]])('fake timers %j come and go under a patched setTimeout', (options) => {
  const real = setTimeout;
  const patcher = new PatchRegistry().addPatch('globalThis#setTimeout', { name: 'wait', returnValue: 7 });
  patcher.mock('cases/ann', () => {
    jest.useFakeTimers(options);
    const tick = jest.fn();
    setInterval(tick, 10);
    jest.advanceTimersByTime(20);
    expect(tick).toHaveBeenCalledTimes(2);
    if (!options.legacyFakeTimers) expect(setTimeout(tick, 1)).toBe(7);
    jest.useRealTimers();
    expect(setTimeout(tick, 1)).toBe(7);
  });
  expect(setTimeout).toBe(real);

  patcher.mock('cases/ann', () => jest.useFakeTimers(options));
  jest.useRealTimers();
  expect(setTimeout).toBe(real);
});

test.each(['freeze', 'seal', 'preventExtensions'])('a target goes on following the cases after Object.%s', (lock) => {
  const patcher = new PatchRegistry()
    .addFilePatch('name.json', { target: './src/sdk#helpers', attr: 'ask.returnValue' })
    .addFilePatch('name.json', { target: './src/db#query' });
  jest.resetModules();
  const db = require('./src/db');
  const [helpers, query] = patcher.mock('cases/ann', () => [require('./src/sdk').helpers, db.query].map(Object[lock]));
  Object[lock](db);

  const ask = () => [helpers.ask(), query(), db.query(), { ...db }.query()];
  expect([patcher.mock('cases/bob', ask), ask()]).toEqual([Array(4).fill('bob'), Array(4).fill('real')]);
  expect([Object.isExtensible(helpers), Object.isSealed(db)]).toEqual([false, lock !== 'preventExtensions']);
  expect(Object.keys(db)).toEqual(['query', 'origin', 'importer']);
});

test('a target takes a property that cannot be changed', () => {
  new PatchRegistry().addPatch('./src/sdk#Client').mock('cases/ann', () => {
    Object.defineProperty(sdk.Client, 'kind', { value: 'fixed', enumerable: true, configurable: false });
    expect([sdk.Client.kind, Object.keys(sdk.Client).includes('kind')]).toEqual(['fixed', true]);
  });
});

test('an object that was frozen within a case is patched in the next', () => {
  const patcher = new PatchRegistry().addFilePatch('name.json', { target: './src/sdk#helpers.ask' });
  const ask = () => Object.freeze(sdk.helpers).ask();
  expect([...NAMES.map((name) => patcher.mock(`cases/${name}`, ask)), ask()]).toEqual([...NAMES, 'real']);
});
