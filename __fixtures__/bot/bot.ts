export function reply(command: string): string[] {
  const [name, ...words] = command.split(' ');
  if (name === 'greet') return words.map((word) => `Hello, ${word}!`);
  if (name === 'sum') return [`${words.join(' + ')} = ${words.reduce((sum, word) => sum + Number(word), 0)}`];
  return [`I do not know "${name}".`, 'Try:\n  greet <name>...\n  sum <number>...'];
}
