// The Chromium or Chrome of this machine, for the tests and the benchmark of the review page.
const fs = require('node:fs');
const path = require('node:path');
const { chromium } = require('./workspace').requireTool('playwright-core');

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

const browserPath = [
  process.env.CHROME_PATH,
  ...(process.env.PATH ?? '').split(path.delimiter).flatMap((folder) => NAMES.map((name) => path.join(folder, name))),
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
  chromium.executablePath(),
].find((file) => file && fs.existsSync(file));

const launch = () => chromium.launch({ executablePath: browserPath });

module.exports = { browserPath, launch };
