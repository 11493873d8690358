export * from './deep3.js';
