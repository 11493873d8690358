import { getUser } from './users';

export const greet = () => `Hello, ${getUser().name}.`;
