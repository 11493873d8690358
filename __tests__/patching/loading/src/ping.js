import { pong } from './pong.js';

export const ping = () => 'real';
export const rally = () => pong();
