// Users' text and names as they go into a message or a pattern.
import { relativeTo } from '../model/paths';

// Controls, and characters that show as nothing, as a plain space, or that reorder the line around them.
const HIDDEN = /[\p{Cc}\p{Cf}\p{Cs}\u2028\u2029\u00a0\u2000-\u200a\u202f\u205f]/gu;

// GitHub Actions, Azure Pipelines and TeamCity obey these anywhere in a line of their log.
const COMMAND = /(?<=##(?:vso|teamcity)?)\[/gi;

/** Users' text as one line that a terminal or a CI runner shows and does not obey. */
export function visible(text: string): string {
  return withoutHidden(text).replace(COMMAND, escapeCharacter);
}

/** Also for text that starts a line, where GitHub Actions would take `::` for a command. */
export function visibleLines(text: string): string {
  return text
    .split('\n')
    .map((line) => visible(line).replace(/^(\s*):(?=:)/, `$1${escapeCharacter(':')}`))
    .join('\n');
}

export function withoutHidden(text: string): string {
  return text.replace(HIDDEN, (character) => {
    const code = character.codePointAt(0)!;
    if (character === '\t') return '→';
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : escapeCharacter(character);
  });
}

export function escapeCharacter(character: string): string {
  return `\\u{${character.codePointAt(0)!.toString(16)}}`;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

export function showPath(root: string, file: string): string {
  // At the start of a line, GitHub Actions would take it for a command.
  return visible(relativeTo(root, file)).replace(/^(?=\s*::)/, './');
}

/** `a.test.js › its name` */
export function describeTest(root: string, { testFile, test }: { testFile?: string; test?: string }): string {
  return [testFile && showPath(root, testFile), test && visible(test)].filter(Boolean).join(' › ');
}
