let made = 0;
jest.mock('./src/db', () => ({ query: () => 'own', made: ++made }));
const patcher = new PatchRegistry().addFilePatch('name.json', { target: './src/db#query' });
const ask = () => patcher.mock('cases/ann', () => [require('./src/app').ask(), require('./src/db').made]);

test('the real module never runs, and the factory runs again after a reset', () => {
  expect(ask()).toEqual(['ann', 1]);
  jest.resetModules();
  expect([ask(), require('./src/app').ask(), globalThis.runs]).toEqual([['ann', 2], 'own', undefined]);
});
