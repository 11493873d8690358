import greet, { Client, getUser, LIMIT, other, shared } from './api.js';

export const user = () => getUser();
export const greeting = () => greet();
export const query = () => new Client().query();
export const sharedQuery = () => shared.query();
export const limit = () => LIMIT;
export const untouched = () => other();
