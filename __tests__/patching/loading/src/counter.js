import { REAL } from './deep1.js';

export let count = 0;

export const bump = () => count++;
export const label = () => REAL;
export const title = () => REAL;
