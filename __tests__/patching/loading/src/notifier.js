import { limit, query } from './eager.js';
import { outbox } from './outbox.js';

export const notify = () => outbox.push(query());
export const sendLimit = () => outbox.push(limit());
