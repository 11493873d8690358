import callable from './callable.cjs';
import { lookUp } from './legacy.cjs';

export const found = () => lookUp();
export const called = () => [callable(), callable.extra()];
