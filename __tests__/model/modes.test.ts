import { choosePolicy, readFlag } from '../../src/model/mode';
import { Project } from '../support/Project';

describe('the first row that applies wins', () => {
  const plain = {
    variable: undefined,
    flag: undefined,
    update: false,
    ci: false,
    watch: false,
    byDefault: true,
    looping: false,
  };
  test.each([
    [{}, 'remaster'],
    [{ variable: '' }, 'remaster'],
    [{ variable: '0', update: true }, 'strict'],
    [{ flag: false, update: true, variable: '1' }, 'strict'],
    [{ update: true, ci: true, byDefault: false }, 'update'],
    [{ ci: true, variable: '1' }, 'strict'],
    [{ ci: true, flag: true }, 'strict'],
    [{ variable: '1', byDefault: false }, 'remaster'],
    [{ variable: 'shared', byDefault: false }, 'remaster'],
    [{ flag: true, byDefault: false }, 'remaster'],
    [{ byDefault: false }, 'strict'],
    [{ watch: true, unreported: true }, 'strict'],
    [{ watch: true, unreported: true, variable: '1' }, 'remaster'],
    [{ unreported: true }, 'remaster'],
  ])('%j is %s', (given, mode) => expect(choosePolicy({ ...plain, ...given }).mode).toBe(mode));

  test('of two flags, the one that writes nothing wins', () => {
    expect(readFlag(['--remaster=true', '--no-remaster', '--remaster=true'])).toBe(false);
    expect(readFlag(['--', '--no-remaster'])).toBeUndefined();
    expect(() => readFlag(['--remaster=no'])).toThrow('Unknown flag --remaster=no');
  });
});

describe('in a real run', () => {
  const create = (config = {}) => {
    const code = (name) => `test('${name}', () => goldenMaster.check(goldenMaster.mode, '${name}.txt'));`;
    return new Project(
      { 'a.test.js': code('a'), 'b.test.js': code('b'), 'a.txt': 'old\n', 'b.txt': 'old\n' },
      { config },
    );
  };
  const off = { testEnvironmentOptions: { remaster: { byDefault: false } } };

  test.each([
    ['CI is detected', [], { CI: 'true' }, {}, 'without --ci'],
    ['JEST_REMASTER=0 beats -u', ['-u'], { JEST_REMASTER: '0' }, {}, 'unset JEST_REMASTER'],
    [
      '--no-remaster reaches workers',
      ['--no-remaster', '--maxWorkers=2', '--no-cache'],
      {},
      {},
      'leaving out --no-remaster',
    ],
    [
      '--remaster=false with no reporter',
      ['--remaster=false'],
      {},
      { reporters: ['default'] },
      'leaving out --no-remaster',
    ],
    ['byDefault: false', [], {}, off, 'run Jest with -u'],
  ])('%s: strict', (_, args, env, config, advice) => {
    const project = create(config);
    const run = project.jest(args, env);
    expect(run.status).toBe(1);
    expect(run.errors.a).toContain('-old\n+strict');
    expect(run.errors.b).toContain(advice);
    expect(project.files()).toEqual({ 'a.txt': 'old\n', 'b.txt': 'old\n' });
  });

  test('--remaster=true writes and fails once', () => {
    const project = create(off);
    expect(project.jest(['--remaster=true']).failed.sort()).toEqual(['a', 'b']);
    expect(project.read('a.txt')).toBe('remaster\n');
    expect(project.jest([], { JEST_REMASTER: '1' }).status).toBe(0);
  });

  test('-u writes and passes, also with --ci', () => {
    const project = create();
    const run = project.jest(['--ci', '-u']);
    expect([run.status, project.read('a.txt')]).toEqual([0, 'update\n']);
    expect(run.summary).toContain('2 remastered');
  });

  test('a mistyped JEST_REMASTER is an error', () => {
    const project = create();
    const run = project.jest([], { JEST_REMASTER: 'false' });
    expect(run.stderr).toContain('JEST_REMASTER is "false". Set it to 0, 1 or shared');
    expect([run.status, project.read('a.txt')]).toEqual([1, 'old\n']);
  });
});
