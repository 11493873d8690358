export const REAL = 'real';
