import * as namespace from 'node:os';
import whole, { machine } from 'os';

export const machines = () => [machine(), namespace.machine(), whole.machine()];
export const decode = () => atob('cmVhbA==');
