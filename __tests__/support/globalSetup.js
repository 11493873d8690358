const path = require('node:path');
const { createWorkspace, scratchFolder } = require('../../scripts/workspace');

module.exports = () => {
  process.env.REMASTER_WORKSPACES = scratchFolder('tests');
  for (const major of [30, 29]) createWorkspace(path.join(process.env.REMASTER_WORKSPACES, `jest${major}`), major);
};
