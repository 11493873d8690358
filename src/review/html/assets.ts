// The page carries these in itself, so that it needs no network.

export const STYLE = `
:root { color-scheme: light dark; --back: #fff; --panel: #f5f6f8; --line: #d5d9e0; --text: #1c2128; --dim: #5b6470;
  --accent: #0b5fd0; --removed: #ffeceb; --del: #ffbdb9; --added: #e4fbe9; --ins: #a3eab5; }
@media (prefers-color-scheme: dark) {
  :root { --back: #12161c; --panel: #1b212a; --line: #343c48; --text: #e3e8ee; --dim: #98a3b1;
    --accent: #6cb0ff; --removed: #381d20; --del: #7a2e32; --added: #16301f; --ins: #216135; }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
html { scroll-padding-top: 4rem; }
body { margin: 0; background: var(--back); color: var(--text); font: 14px/1.45 system-ui, sans-serif; }
header { position: sticky; top: 0; z-index: 1; display: flex; flex-wrap: wrap; gap: .3rem 1rem; align-items: center;
  padding: .5rem 1rem; background: var(--panel); border-bottom: 1px solid var(--line); }
h1 { margin: 0 auto 0 0; font-size: 1rem; }
h2 { margin: 1.5rem 0 .6rem; font-size: 1rem; }
h3 { margin: 0; padding: .5rem .7rem; font-size: 13px; background: var(--panel); overflow-wrap: anywhere; }
input { width: 13rem; padding: .3rem .5rem; font: inherit; }
kbd { padding: 0 .3em; border: 1px solid var(--line); border-radius: 3px; }
main { max-width: 110rem; margin: auto; padding: 0 1rem 50vh; }
a { color: var(--accent); }
h3, pre, table, ul, summary, .label { font-family: ui-monospace, Menlo, Consolas, monospace; }
pre, table, ul, summary, .label { font-size: 12px; white-space: pre-wrap; overflow-wrap: anywhere; }
pre, ul, p { margin: 0; padding: .4rem .7rem; }
ul { list-style: none; }
.stop { margin-bottom: .8rem; border: 1px solid var(--line); border-radius: 6px; overflow: clip;
  content-visibility: auto; contain-intrinsic-size: auto 16rem; }
details.stop { margin-bottom: .2rem; contain-intrinsic-size: auto 1.7rem; }
.stop:focus-within { outline: 2px solid var(--accent); }
summary { padding: .3rem .7rem; cursor: pointer; outline-offset: -2px; }
.label, .note, .keys, output, small, figcaption, th, .hunk { color: var(--dim); }
.label { border-top: 1px solid var(--line); }
table { width: 100%; border-collapse: collapse; table-layout: fixed; tab-size: 4; }
.n { width: 4.2em; }
th { padding: 0 .5em; font-weight: normal; text-align: right; user-select: none; white-space: nowrap; }
th, td { vertical-align: top; }
td { padding: 0 .5em 0 1.4em; }
.removed::before, .added::before { position: absolute; margin-left: -1em; content: '-'; }
.added::before { content: '+'; }
.hunk, .none { background: var(--panel); }
.removed { background: var(--removed); }
.added { background: var(--added); }
del { background: var(--del); text-decoration: none; }
ins { background: var(--ins); text-decoration: none; }
.nearby :is(.removed, .added) { opacity: .65; }
small { margin-left: 1em; font-style: italic; user-select: none; }
.images { display: grid; grid-template-columns: 1fr 1fr; gap: .7rem; padding: .4rem .7rem .7rem; }
.slider { width: fit-content; max-width: 100%; }
.slider > div { position: relative; width: fit-content; display: grid; justify-items: start; align-items: start; }
.slider canvas { grid-area: 1 / 1; }
.slider canvas + canvas { clip-path: inset(0 0 0 var(--at, 50%)); }
.slider > div::after { content: ''; position: absolute; inset: 0 auto 0 var(--at, 50%); border-left: 1px solid #e0007b; }
.slider input { display: block; width: 100%; min-width: 8rem; height: 1.6rem; margin: 0; padding: 0; }
figure { margin: 0; min-width: 0; }
img, canvas { max-width: 100%; vertical-align: top; outline: 1px solid var(--line);
  background: repeating-conic-gradient(#ddd 0 25%, #fff 0 50%) 0 0 / 16px 16px; }
`;

export const SCRIPT = `
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const filter = document.querySelector('header input');
const stops = all('.stop');
const named = all('[data-path]');

filter.addEventListener('input', () => {
  const words = filter.value.toLowerCase().split(/\\s+/);
  const found = new Set();
  for (const element of named) {
    const { path } = element.dataset;
    element.hidden = !words.every((word) => path.toLowerCase().includes(word));
    if (!element.hidden) found.add(path);
  }
  for (const page of all('section.stop')) page.hidden = !page.querySelector('li:not([hidden])');
  document.querySelector('output').value = filter.value ? found.size + ' found' : '';
});

function go(stop) {
  if (!stop) return;
  (stop.matches('details') ? stop.firstElementChild : stop).focus({ preventScroll: true });
  stop.scrollIntoView();
}

document.addEventListener('keydown', (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const shown = stops.filter((stop) => !stop.hidden);
  const at = shown.indexOf(event.target.closest('.stop'));
  if (event.key === 'Escape') {
    filter.value = '';
    filter.dispatchEvent(new Event('input'));
    filter.blur();
  } else if (event.target === filter) {
    if (event.key !== 'Enter') return;
    go(shown[0]);
  } else if (event.key === '/') filter.focus();
  else if (event.key === 'j') go(shown[at + 1]);
  else if (event.key === 'k') go(shown[at - 1]);
  else return;
  event.preventDefault();
});

document.addEventListener('click', (event) => {
  const file = document.getElementById(event.target.closest('a')?.hash.slice(1));
  if (!file) return;
  file.open = true;
  go(file);
});

function create(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

// Both images are drawn at the size of the larger, and a pixel that only one of them has differs.
function highlight(images, [before, after]) {
  const { width, height } = before;
  const [old, now] = [before, after].map((it) => it.getContext('2d').getImageData(0, 0, width, height));
  const [a, b] = [old, now].map(({ data }) => new Uint32Array(data.buffer));
  const [first, second] = images.map((it) => [it.naturalWidth, it.naturalHeight]);
  let [count, left, top, right, bottom] = [0, width, height, 0, 0];
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at++) {
      const isInOne = (x < first[0] && y < first[1]) !== (x < second[0] && y < second[1]);
      if (a[at] === b[at] && !isInOne) now.data[4 * at + 3] >>= 2;
      else {
        now.data.set([224, 0, 123, 255], 4 * at);
        [count, left, top, right, bottom] = [count + 1, Math.min(left, x), Math.min(top, y), Math.max(right, x), y];
      }
    }
  }
  const canvas = create('canvas', { width, height, className: 'difference' });
  const context = canvas.getContext('2d', { willReadFrequently: true });
  context.putImageData(now, 0, 0);
  // A few pixels vanish when the picture is scaled down, and a frame around them does not.
  const margin = Math.ceil(width / 80);
  Object.assign(context, { strokeStyle: '#e0007b', lineWidth: margin / 5 });
  if (count > 0) context.strokeRect(left - margin, top - margin, right - left + 1 + 2 * margin, bottom - top + 1 + 2 * margin);
  return [count, canvas];
}

async function compare(box) {
  const images = all('img', box);
  const add = (caption, ...content) => box.append(create('figure', {}, create('figcaption', {}, caption), ...content));
  try {
    await Promise.all(images.map((image) => image.decode()));
    for (const image of images) image.previousSibling.append(', ' + image.naturalWidth + '×' + image.naturalHeight + ' pixels');
    if (images.length < 2) return;
    const [width, height] = ['naturalWidth', 'naturalHeight'].map((size) => Math.max(...images.map((it) => it[size])));
    const canvases = images.map((image) => {
      const canvas = create('canvas', { width, height });
      canvas.getContext('2d').drawImage(image, 0, 0, image.naturalWidth, image.naturalHeight);
      return canvas;
    });
    const [count, canvas] = highlight(images, canvases);
    add(count.toLocaleString('en') + (count === 1 ? ' pixel differs' : ' pixels differ'), canvas);
    const range = create('input', { type: 'range', step: 0.5, ariaLabel: 'Where before ends and after starts' });
    const slider = create('div', { className: 'slider' }, create('div', {}, ...canvases), range);
    range.addEventListener('input', () => slider.style.setProperty('--at', range.value + '%'));
    add('Before on the left, after on the right', slider);
  } catch {
    add('The browser could not read the pixels of these images.');
  }
}

// Comparing takes time and memory, so all but the first few wait until they come into view.
const observer = new IntersectionObserver((seen) => {
  for (const { target, isIntersecting } of seen) {
    if (!isIntersecting) continue;
    observer.unobserve(target);
    compare(target);
  }
});
all('.images').forEach((box, index) => (index < 8 ? compare(box) : observer.observe(box)));
`;
