import { splitExtension } from '../model/paths';
import { NO_BYTES, sameText } from '../text/encoding';
import { escapeRegExp } from '../text/escapeRegExp';
import type { Chain, Link } from './chain';
import type { Files } from './files';

// Another environment's value is taken to have dots only where ours does, or as a version number has them.
const PLAIN_VALUE = String.raw`[^.]+(?:(?<=\d)\.(?:\d[^.]*|x))*`;

/**
 * Whether every environment that uses an override would find the same text without it. Those environments have its
 * values and any others, so each later name of the chain is a pattern, and every file that fits one must agree.
 */
export function allFallThrough(chain: Chain, override: string, bytes: Buffer, exact: boolean, files: Files): boolean {
  const holdsFor = (link: Link, position: number): boolean => {
    for (const later of chain.links.slice(position + 1)) {
      const isFixed = later.values.every((value, index) => value === undefined || link.values[index] !== undefined);
      for (const path of isFixed ? [later.path] : filesLike(chain, later, link, files)) {
        const other = path === override ? null : files.read(path);
        if (other === null) continue;
        if (!sameText(bytes, other, exact) || files.leadsTo(path, override)) return false;
        if (isFixed) return true;
      }
    }
    return sameText(bytes, NO_BYTES, exact);
  };
  // Two dimensions with one value give one name twice.
  return chain.links.every((link, position) => link.path !== override || holdsFor(link, position));
}

function filesLike(chain: Chain, later: Link, fixed: Link, files: Files): string[] {
  const [stem, extension] = splitExtension(chain.base);
  const parts = later.values.flatMap((value, index) => {
    if (value === undefined) return [];
    return fixed.values[index] !== undefined ? escapeRegExp(value) : value.includes('.') ? '.+' : PLAIN_VALUE;
  });
  const pattern = new RegExp(`^${parts.join('\\.')}${escapeRegExp(extension)}$`);
  return files.startingWith(`${stem}.`).filter((path) => pattern.test(path.slice(stem.length + 1)));
}
