import { userInfo } from 'node:os';

export function getUser(): { name: string } {
  return { name: userInfo().username };
}
