const patcher = new PatchRegistry()
  .addFilePatch('name.json', { target: './src/db#query', name: 'query' })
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

test('a later jest.doMock takes effect without a reset', () => {
  jest.requireMock('./src/sdk');
  jest.doMock('./src/sdk', () => ({ helpers: { ask: () => 'own' } }));
  const ask = () => require('./src/sdk').helpers.ask();
  expect([patcher.mock('cases/ann', ask), ask()]).toEqual(['ann', 'own']);
});

test('a later jest.doMock with no factory gives an automock, which is driven', () => {
  jest.doMock('./src/db');
  const { query } = require('./src/db');
  expect(query()).toBe(undefined);
  expect(patcher.mock('cases/ann', (ctx) => [query(), ctx.query])).toEqual(['ann', query]);
});
