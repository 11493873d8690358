import { area } from './shapes/circle';

export const unit = area(1);
