import { readFileSync } from 'node:fs';

export interface User {
  name: string;
  admin: boolean;
}

export function getUser(): User {
  return JSON.parse(readFileSync('session.json', 'utf8'));
}
