import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { PNG } from 'pngjs';
import { browserPath, launch } from '../../scripts/browser';
import { htmlPage } from '../../src/review/html/htmlPage';
import { Project } from '../support/Project';
import { entriesOf, range, root } from './support';

const pageOf = (pairs) => [...htmlPage(root, 'A review', entriesOf(pairs))].join('');

test.each([
  ['png', '\x89PNG\r\n\x1a\n'],
  ['jpeg', '\xff\xd8\xff\xe0'],
  ['gif', 'GIF89a\0'],
  ['webp', 'RIFF\0\0\0\0WEBP'],
  ['svg+xml', '<?xml version="1.0"?>\n<svg xmlns="http://www.w3.org/2000/svg"/>'],
])('image/%s is known by its content', (type, start) => {
  const [before, after] = [' 1', ' 2'].map((end) => Buffer.from(start + end, 'latin1'));
  const page = pageOf([[before, after]]);
  expect(page).toContain(`alt="Before" src="data:image/${type};base64,${before.toString('base64')}"`);
  expect(page).toContain(`alt="After" src="data:image/${type};base64,${after.toString('base64')}"`);
});

test('a line that another edit changed is drawn as changed', () => {
  const pairs = [['var a\nb == 1', 'let a\nb != 1'], ...range(3).map((id) => [`var x${id}`, `let x${id}`])];
  const first = /<section.*?<\/section>/.exec(pageOf(pairs))[0];
  expect(first).toContain('<td class="removed"><del>var</del> a</td><th>1</th><td class="added"><ins>let</ins> a</td>');
});

test('the chart example lets a stray pixel pass, and the reporter writes a page for a real change', () => {
  const project = Project.ofExample('chart');
  const image = PNG.sync.read(fs.readFileSync(project.path('images/sales.png')));
  image.data.set([0, 0, 0], 0);
  project.write({ 'images/sales.png': PNG.sync.write(image) });
  expect([project.jest(['--ci']).status, project.read('golden-review.html')]).toEqual([0, null]);

  project.write({ 'chart.test.js': project.read('chart.test.js').replace('80', '70') });
  expect(project.jest(['--ci']).failed).toEqual(['sales by quarter']);
  expect(project.read('golden-review.html')).toMatch(/\[1\/1\] failed strict.*alt="Before".*alt="After"/);
});

if (!browserPath)
  process.stderr.write('No Chromium or Chrome was found (see CHROME_PATH): the browser test is skipped.\n');

(browserPath ? test : test.skip)('in a browser, the page shows text as text, and obeys the keys', async () => {
  const markup = '</td></script><img src=x onerror="document.title=1"><script>document.title=1</script>';
  const svg = (width) =>
    `<svg width="${width}" height="9" onload="top.document.title=1"><script>top.document.title=1</script></svg>`;
  const png = (width, bar = 0) => {
    const image = new PNG({ width, height: 40 });
    image.data.fill(255);
    for (let y = 10; y < 20; y++) for (let x = 0; x < bar; x++) image.data.set([0, 0, 200], 4 * (y * width + x));
    return PNG.sync.write(image);
  };
  const sides = {
    "a'&amp;.txt": ['plain', markup],
    'b.png': [png(300, 100), png(300, 106)],
    'wider.png': [png(3), png(4)],
    'c.svg': [svg(10), svg(20)],
    ...Object.fromEntries(range(8).map((id) => [`same/${id}.js`, [`var a${id};`, `const a${id};`]])),
  };
  const files = Object.entries(sides).flatMap(([name, [old, now]]) => [
    [`want/${name}`, old],
    [`out/${name}`, now],
  ]);
  const project = new Project({
    ...Object.fromEntries(files),
    'a.test.js': "test('t', () => goldenMaster.checkTree('out', 'want'));",
  });
  project.jest();
  expect(project.cli(['review', '--html', 'page.html']).stdout).toBe('Wrote the review of 12 files to page.html\n');

  const browser = await launch();
  try {
    const page = await browser.newPage();
    const strays = [];
    page.on('request', (request) => /^(data:|file:.*page\.html$)/.test(request.url()) || strays.push(request.url()));
    page.on('console', (message) => strays.push(message.text()));
    page.on('pageerror', (error) => strays.push(error));
    await page.goto(pathToFileURL(project.path('page.html')).href);
    const texts = (selector) => page.locator(selector).allTextContents();
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };

    expect((await texts('h3')).at(-1)).toBe('[5/5] remastered, 8 files: - var → + const');
    expect(await texts('section .added')).toContain(markup);
    expect(await texts('section:last-of-type :is(del, ins)')).toEqual(['var', 'const']);
    const [left, right] = await Promise.all(
      ['.removed', '.added'].map((side) => page.locator(side).first().boundingBox()),
    );
    expect([right.y, right.x > left.x]).toEqual([left.y, true]);

    const pictures = (name) => page.locator('section', { hasText: name }).locator('.images');
    const captions = async (name) => {
      await pictures(name).locator('.slider').waitFor({ state: 'attached' });
      return (await pictures(name).locator('figcaption').allTextContents()).slice(0, 3).join('; ');
    };
    expect(await captions('b.png')).toMatch(/^Before, .*300×40 pixels; After, .*300×40 pixels; 60 pixels differ$/);
    expect(await captions('wider.png')).toMatch(/ 3×40 pixels; .* 4×40 pixels; 40 pixels differ$/);
    expect(await captions('c.svg')).toMatch(/ 10×9 pixels; .* 20×9 pixels; 90 pixels differ$/);
    const alphas = await pictures('b.png')
      .locator('.difference')
      .evaluate((canvas) => [98, 103].map((x) => canvas['getContext']('2d').getImageData(x, 15, 1, 1).data[3]));
    expect(alphas).toEqual([63, 255]);
    await pictures('b.png').locator('input').fill('25');
    const after = pictures('b.png').locator('.slider canvas').last();
    expect(await after.evaluate((canvas) => globalThis['getComputedStyle'](canvas).clipPath)).toContain('25%');
    await page.locator('h1').click();

    await press('j', 'j', 'j', 'k');
    expect(await texts(':focus h3')).toEqual([expect.stringContaining('[2/5]')]);
    await press('/');
    await page.keyboard.type('same/3');
    expect(await texts('.stop:not([hidden]) > :first-child')).toEqual([
      expect.stringContaining('[5/5]'),
      'updated  want/same/3.js  +1 -1',
    ]);
    await press('Enter', 'j', 'Enter');
    expect(await texts('details[open] .added')).toEqual(['const a3;']);
    await press('Escape');
    expect(await page.locator('.stop[hidden]').count()).toBe(0);
    expect([await page.title(), strays]).toEqual(['Golden master review', []]);
  } finally {
    await browser.close();
  }
});
