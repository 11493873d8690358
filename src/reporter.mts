import entry from './reporter.js';

export type * from './reporter.js';
export default entry.default;
