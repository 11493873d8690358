import { a } from './a.js';
import { b } from './b.js';
import { c } from './a.js';
