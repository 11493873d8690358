const fs = require('node:fs');

module.exports = () => {
  if (process.env.KEEP_WORKSPACES) console.log(`The temp projects are in ${process.env.REMASTER_WORKSPACES}`);
  else fs.rmSync(process.env.REMASTER_WORKSPACES, { recursive: true, force: true });
};
