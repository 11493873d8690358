const fs = require('node:fs');
const path = require('node:path');

const fixed = { update: () => fixed, digest: () => 'fixed' };

test.each([
  ['node:crypto#createHash', { returnValue: fixed }, () => require('node:crypto').createHash('md5').digest()],
  [
    'node:crypto#Hash.prototype.digest',
    { returnValue: 'fixed' },
    () => require('node:crypto').createHash('md5').digest(),
  ],
  ['node:path#resolve', { returnValue: 'fixed' }, () => path.resolve('a')],
  ['node:path#dirname', { returnValue: 'fixed' }, () => path.dirname('a')],
  ['node:path#sep', { value: 'fixed' }, () => path.sep],
  ['node:fs#statSync', { returnValue: 'fixed' }, () => fs.statSync('a')],
  ['globalThis#Buffer.from', { returnValue: 'fixed' }, () => Buffer.from('a')],
  ['globalThis#Object.keys', { returnValue: 'fixed' }, () => Object.keys({})],
])('only the test gets %s', (target, options, use) => {
  jest.resetModules();
  const [answer, calls] = new PatchRegistry()
    .addPatch(target, { name: 'mock', ...options })
    .mock('cases/ann', (ctx) => {
      expect({ version: require('./src/versioned').version }).toEqual({ version: Number(process.env.VERSION) });
      expect(() => expect({ a: 1 }).toEqual({ a: 2 })).toThrow(/"a": 2/);
      expect(() => goldenMaster.check('x', 'cases/bob/limit.json', { compareOnly: true })).toThrow(/limit\.json/);
      expect(new Error().stack).toContain('sharedWithJest.spec.js');
      const callsOfJest = ctx.mock.mock?.calls.length ?? 0;
      return [use(), callsOfJest];
    });
  expect([answer, calls]).toEqual(['fixed', 0]);
});

test('a stand-in that the test hands to Jest is still the mock', () => {
  jest.useFakeTimers();
  new PatchRegistry().addPatch('node:os#hostname', { name: 'hostname' }).mock('cases/ann', (ctx) => {
    setTimeout(require('node:os').hostname, 1);
    jest.runAllTimers();
    expect(ctx.hostname).toHaveBeenCalledTimes(1);
  });
  jest.useRealTimers();
});
