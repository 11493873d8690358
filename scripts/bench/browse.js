// Usage: browse.js <url>. Prints how long a review page takes to open, and its slowest frames. No browser, no output.
const { browserPath, launch } = require('../browser');

/* global document, requestAnimationFrame, scrollBy */
async function slowestFrames() {
  const slowest = async (steps) => {
    let most = 0;
    for (const step of steps) {
      const start = performance.now();
      step();
      await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
      most = Math.max(most, performance.now() - start);
    }
    return most;
  };
  const filter = document.querySelector('input');
  const type = (value) => () => Object.assign(filter, { value }).dispatchEvent(new Event('input'));
  return {
    scrolling: await slowest(Array(200).fill(() => scrollBy(0, 900))),
    filtering: await slowest(['c', 'cases/1', 'cases/12', ''].map(type)),
  };
}

async function main(url) {
  const browser = await launch();
  try {
    const page = await browser.newPage();
    const start = performance.now();
    await page.goto(url);
    await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
    const opening = performance.now() - start;
    console.log(JSON.stringify({ opening, ...(await page.evaluate(slowestFrames)) }));
  } finally {
    await browser.close();
  }
}

if (browserPath) main(process.argv[2]);
