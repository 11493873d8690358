import * as barrel from './barrel.js';

const { getUser } = barrel;

export const destructured = () => getUser();
export const live = () => barrel.getUser();
export const greeting = () => barrel.greet();
