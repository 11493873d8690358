const { writeSync } = require('node:fs');

// Jest's workers get this file too, and have their channel to Jest in that place.
if (!process.send) process.on('exit', () => writeSync(3, String(process.resourceUsage().maxRSS)));
