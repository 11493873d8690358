export * from './api.js';
export { default as greet } from './api.js';
