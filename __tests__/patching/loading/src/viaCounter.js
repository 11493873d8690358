import { REAL } from './deep1.js';
import { bump, count, label, title } from './counter.js';

export const read = () => [label(), title(), REAL];
export const isLive = () => bump() + 1 === count;
