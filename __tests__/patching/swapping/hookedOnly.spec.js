const patcher = new PatchRegistry()
  .addFilePatch('name.json', { target: './src/db#query' })
  .addFilePatch('name.json', { target: './src/sdk#helpers.ask' });

test('a swapped module has its true importer', () => {
  require('./src/app');
  expect(require('./src/db').importer).toBe(require.resolve('./src/app'));
});

test('a swapped module is loaded anew in isolation', () => {
  const outer = jest.requireMock('./src/db');
  jest.isolateModules(() => expect(require('./src/db')).not.toBe(outer));
  expect(require('./src/db')).toBe(outer);
});

test('a reload keeps the mock that the test holds', () => {
  const port = new PatchRegistry().addFilePatch('limit.json', { target: './src/sdk#settings', attr: 'port' });
  jest.doMock('./src/app', () => ({}));
  const held = require('./src/app');
  const run = (name) => port.mock(`cases/${name}`, () => [require('./src/reads').port, require('./src/app') === held]);
  expect([run('ann'), run('bob')].flat()).toEqual([1, true, 2, true]);
});

describe('a module that a case has loaded and filled', () => {
  const port = new PatchRegistry().addFilePatch('limit.json', { target: './src/sdk#settings', attr: 'port' });
  const run = (name) => port.mock(`cases/${name}`, () => require('./src/sends')());

  describe('where only the callback asks for it', () => {
    test.each(['ann', 'bob'])('starts empty for %s', (name) => expect(run(name)).toBe(1));
  });

  describe('where a hook asks for it', () => {
    const seen = [];
    afterEach(() => seen.push(require('./src/outbox').splice(0)));
    afterAll(() => expect(seen).toEqual([[1], [2]]));

    test.each(['ann', 'bob'])('is the one that the hook gets after %s', (name) => expect(run(name)).toBe(1));
  });
});

test('a later jest.doMock takes effect without a reset', () => {
  jest.requireMock('./src/sdk');
  jest.doMock('./src/sdk', () => ({ helpers: { ask: () => 'own' } }));
  const ask = () => require('./src/sdk').helpers.ask();
  expect([patcher.mock('cases/ann', ask), ask()]).toEqual(['ann', 'own']);
});
