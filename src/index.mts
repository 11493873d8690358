// A native default import of CommonJS gives the whole exports object, and Jest needs the class.
import entry from './index.js';

export * from './index.js';
export default entry.default;
