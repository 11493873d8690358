const patcher = new PatchRegistry().addFilePatch('name.json', { target: './src/db#query', name: 'query' });

test('a later jest.doMock with no factory gives an automock, which is driven', () => {
  jest.doMock('./src/db');
  const { query } = require('./src/db');
  expect(query()).toBe(undefined);
  expect(patcher.mock('cases/ann', (ctx) => [query(), ctx.query])).toEqual(['ann', query]);
});
