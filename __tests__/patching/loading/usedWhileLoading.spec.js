import { expect, test } from '@jest/globals';

const client = new PatchRegistry().addFilePatch('name.json', {
  target: './src/api.js#Client',
  attr: 'returnValue.query.returnValue',
});
const constant = new PatchRegistry().addFilePatch('limit.json', { target: './src/api.js#LIMIT', attr: 'value' });

async function seesTheOriginals() {
  const [eager, app] = [await import('./src/eager.js'), await import('./src/app.js')];
  expect([eager.query(), eager.limit(), app.limit()]).toEqual(['real', 20, 10]);
}

test.each(['ann', 'bob'])('builds a module-level client anew for %s', (name) =>
  client.mock(`cases/${name}`, async () => expect((await import('./src/eager.js')).query()).toBe(name)),
);

test('sees the originals in between', seesTheOriginals);

test.each(['ann', 'bob'])('derives from a constant anew for %s', (name) =>
  constant.mock(`cases/${name}`, async (ctx) => {
    expect((await import('./src/eager.js')).limit()).toBe(ctx['limit.json'] * 2);
    expect((await import('./src/app.js')).limit()).toBe(ctx['limit.json']);
  }),
);

test('sees the originals again', seesTheOriginals);
