import entry from './sequencer.js';

export default entry.default;
