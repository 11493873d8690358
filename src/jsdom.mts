import entry from './jsdom.js';

export default entry.default;
