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

test('a later jest.doMock takes effect without a reset', () => {
  jest.requireMock('./src/sdk');
  jest.doMock('./src/sdk', () => ({ helpers: { ask: () => 'own' } }));
  const ask = () => require('./src/sdk').helpers.ask();
  expect([patcher.mock('cases/ann', ask), ask()]).toEqual(['ann', 'own']);
});
