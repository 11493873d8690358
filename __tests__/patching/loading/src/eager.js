import { Client, LIMIT } from './api.js';

const client = new Client();
const doubled = LIMIT * 2;

export const query = () => client.query();
export const limit = () => doubled;
