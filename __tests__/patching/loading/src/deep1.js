export * from './deep2.js';
