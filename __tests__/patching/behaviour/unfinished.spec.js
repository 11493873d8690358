const api = require('./api');

const real = api.getUser;
const patcher = new PatchRegistry().addFilePatch('name.json', { target: './api#getUser' });
let resume, late;

test('times out', () => {
  const stalled = new Promise((resolve) => (resume = resolve));
  return (late = patcher.mock('cases/ann', () => stalled.then(() => api.getUser())));
}, 20);

test('sees the original after a timeout', () => expect(api.getUser).toBe(real));

test('keeps its values from the callback that timed out', () =>
  patcher.mock('cases/bob', async () => {
    resume();
    expect([await late, api.getUser()]).toEqual(['ann', 'bob']);
  }));

test('forgets to await', () => {
  goldenMaster.check('x', 'unwritten.txt');
  patcher.mock('cases/ann', () => new Promise(() => {}));
});

test('sees the original after that', () => expect(api.getUser).toBe(real));
