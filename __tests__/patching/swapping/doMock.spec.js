const patcher = new PatchRegistry().addFilePatch('name.json', { target: './src/db#query' });
const ask = () => patcher.mock('cases/ann', () => require('./src/app').ask());

test('the real module runs once, and not before it is needed', () => {
  expect(globalThis.runs).toBe(undefined);
  expect([ask(), ask(), require('./src/app').ask(), globalThis.runs]).toEqual(['ann', 'ann', 'real', 1]);
});

test('jest.requireMock gives the patched module', () => {
  const db = jest.requireMock('./src/db');
  expect(db).toBe(require('./src/db'));
  expect([patcher.mock('cases/bob', () => db.query()), db.query(), db.origin]).toEqual(['bob', 'real', 'real']);
});

test('jest.requireMock gives a patched built-in under both of its names', () => {
  new PatchRegistry().addFilePatch('name.json', { target: 'os#machine' }).mock('cases/ann', () => {
    expect(['os', 'node:os'].map((name) => jest.requireMock(name).machine())).toEqual(['ann', 'ann']);
    expect(jest.requireMock('os').type()).toEqual(expect.any(String));
  });
});

test.each([
  ['doMock', () => jest.doMock('./src/db', () => ({ query: () => 'own' })), 'own'],
  ['dontMock', () => jest.dontMock('./src/db'), 'real'],
])('the target is still patched after jest.%s', (_, change, outside) => {
  change();
  jest.resetModules();
  expect([ask(), require('./src/app').ask()]).toEqual(['ann', outside]);
});
