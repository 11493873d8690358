export * from './deep4.js';
