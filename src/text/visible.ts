// Controls, and characters that show as nothing, as a plain space, or that reorder the line around them.
const HIDDEN = /[\p{Cc}\p{Cf}\p{Cs}\u2028\u2029\u00a0\u2000-\u200a\u202f\u205f]/gu;

/** Users' text as one line that a terminal shows and does not obey. */
export function visible(text: string): string {
  return text.replace(HIDDEN, (character) => {
    const code = character.codePointAt(0)!;
    if (character === '\t') return '→';
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : escapeCharacter(character);
  });
}

export function visibleLines(text: string): string {
  return text.split('\n').map(visible).join('\n');
}

export function escapeCharacter(character: string): string {
  return `\\u{${character.codePointAt(0)!.toString(16)}}`;
}
