export const LIMIT = 10;

export function getUser() {
  return 'real';
}

export function other() {
  return 'other';
}

export class Client {
  #answer = 'real';

  query() {
    return this.#answer;
  }
}

export const shared = new Client();

export default function greet() {
  return 'real';
}
