const app = require('./src/app');

const REFUSAL = "cannot attach to this Jest's module runtime";

test('a reset that splits a module of the test is refused', () => {
  const patcher = new PatchRegistry().addFilePatch('limit.json', { target: './src/sdk#settings', attr: 'port' });
  const run = (name) => patcher.mock(`cases/${name}`, () => [require('./src/reads').port, require('./src/app')]);
  expect(run('ann')).toEqual([1, app]);
  expect(() => run('bob')).toThrow(new RegExp(`${REFUSAL}.* another src/(app|db).js than the code under test`));
  jest.resetModules();
});

test('a mock that is made within a case is refused', () => {
  const patcher = new PatchRegistry().addPatch('./src/sdk#Client');
  const replace = () => jest.resetModules().doMock('./src/sdk', () => ({ Client: class {} }));
  expect(() => patcher.mock('cases/ann', replace)).toThrow(new RegExp(`${REFUSAL}.* within a case`));
});
