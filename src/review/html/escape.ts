import { withoutHidden } from '../../text/visible';

/** Users' text as HTML, for an element or a quoted attribute. Tabs stay, since a browser shows them well. */
export function escape(text: string): string {
  return text
    .split('\t')
    .map(withoutHidden)
    .join('\t')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
