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
small { margin-left: 1em; font-style: italic; user-select: none; }
.images { display: grid; grid-template-columns: 1fr 1fr; gap: .7rem; padding: .4rem .7rem .7rem; }
figure { margin: 0; min-width: 0; }
img { max-width: 100%; outline: 1px solid var(--line);
  background: repeating-conic-gradient(#ddd 0 25%, #fff 0 50%) 0 0 / 16px 16px; }
`;

export const SCRIPT = `
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const filter = document.querySelector('input');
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
`;
