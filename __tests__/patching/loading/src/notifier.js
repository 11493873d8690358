import { query } from './eager.js';
import { outbox } from './outbox.js';

export const notify = () => outbox.push(query());
