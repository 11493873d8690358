import { createHash } from 'node:crypto';
import { sidesOf, type Change } from '../../model/change';
import { groupBy } from '../../model/groupBy';
import { isAcceptable, isApplied, type Notice } from '../../model/run';
import { plural, withoutHidden } from '../../text/strings';
import { describeMember, describeNotice, nameOf, plain } from '../describe';
import { bytesLines, IMAGE_HINT, imageTypeOf } from '../diff/binary';
import { UNENDED, type TextDiff } from '../diff/diffChange';
import { CONTEXT, contextOf, hunksOf, piecesOf, rowsIn, type Side } from '../diff/hunks';
import { PARTIAL } from '../diff/renderDiff';
import type { Row } from '../diff/rows';
import type { Spot } from '../edits/edit';
import type { Group } from '../edits/groupChanges';
import { Member } from '../edits/Member';
import type { ReviewEntry } from '../moves';
import { excerptsOf, labelOf, noteOf, PAGE_CONTEXT, pagesOf, pageTitle, rowsLeftOut } from '../pages';
import { SCRIPT, STYLE } from './assets';

const MAX_ROWS = 2000;
/** A line of up to this length is shown whole. */
const MAX_WHOLE = 2000;
/** A longer list of files starts folded. */
const MAX_OPEN_NAMES = 5;
const MAX_IMAGE_BYTES = 16 * 1024 * 1024;
const NO_LINE = '<th></th><td class="none"></td>';

/** The review as one HTML page, in chunks: first its pages, then each file's whole diff. */
export function* htmlPage(
  root: string,
  headline: string,
  entries: ReviewEntry[],
  notices: Notice[] = [],
): Generator<string> {
  const pages = pagesOf(entries);
  const known = new Map(pages.flatMap(({ members }) => members.map((member) => [member.entry, member] as const)));
  const files = entries.map((entry, index) => known.get(entry) ?? new Member(entry, index));
  const ids = new Map(files.map((member, index) => [member, `file-${index + 1}`]));

  yield head(headline);
  if (notices.length > 0) yield `<h2>${plural(notices.length, 'notice')}</h2>`;
  for (const notice of notices) yield `<pre>${describeNotice(root, notice).map(escape).join('\n')}</pre>`;

  const others = files.filter(({ entry }) => !isApplied(entry) && !isAcceptable(entry));
  if (others.length > 0) yield `<h2>Not fixed by remastering</h2>${listOf(root, others, ids)}`;
  if (pages.length > 0) yield '<h2>Edits, rare first</h2>';
  for (const [index, page] of pages.entries()) {
    const title = `<h3>${escape(pageTitle(page, index + 1, pages.length, plain).replace(IMAGE_HINT, ''))}</h3>`;
    yield `<section class="stop" tabindex="-1">${title}${listOf(root, page.members, ids)}`;
    yield* excerptsIn(root, page);
    yield '</section>\n';
  }

  if (files.length > 0) yield '<h2>All files</h2>';
  for (const member of files) {
    const name = `<summary>${escape(describeMember(root, member, plain))}</summary>`;
    const body =
      changeOf(member) ||
      `<p class="note">${member.entry.origin ? 'moved' : member.entry.status}, with no diff to show</p>`;
    yield `<details class="stop" id="${ids.get(member)}" ${pathOf(root, member)}>${name}${body}</details>\n`;
  }
  yield `</main><script>${SCRIPT}</script></body></html>\n`;
}

function head(headline: string): string {
  const allow = (code: string): string => `'sha256-${createHash('sha256').update(code).digest('base64')}'`;
  const policy = `default-src 'none'; img-src data:; style-src ${allow(STYLE)}; script-src ${allow(SCRIPT)}`;
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width"><title>Golden master review</title><style>${STYLE}</style></head>
<body><header><h1>${escape(headline)}</h1>
<span class="keys"><kbd>j</kbd> next &nbsp;<kbd>k</kbd> back &nbsp;<kbd>Enter</kbd> open &nbsp;<kbd>/</kbd> filter</span>
<output></output><input type="search" placeholder="Filter by path" aria-label="Filter by path"></header><main>\n`;
}

function listOf(root: string, members: Member[], ids: Map<Member, string>): string {
  const items = members.map((member) => {
    const link = `<a href="#${ids.get(member)}">${escape(describeMember(root, member, plain))}</a>`;
    return `<li ${pathOf(root, member)}>${link}</li>`;
  });
  const list = `<ul>${items.join('')}</ul>`;
  return members.length > MAX_OPEN_NAMES
    ? `<details><summary>${members.length} files</summary>${list}</details>`
    : list;
}

function* excerptsIn(root: string, page: Group): Generator<string> {
  for (const excerpt of excerptsOf(page)) {
    const body = changeOf(excerpt.member, excerpt.spots, excerpt.edits.length);
    if (body && page.members.length > 1) yield `<p class="label">${escape(labelOf(root, page, excerpt))}</p>`;
    yield body;
    if (page.members.length === 1 && rowsLeftOut(excerpt) > 0) yield `<p class="note">${noteOf(excerpt)}</p>`;
  }
}

/** Pictures where the file is one, and the diff where it is text. An SVG is both. */
function changeOf({ change, diff }: Member, spots?: Spot[], edits = 1): string {
  if (!change || !diff) return '';
  const images = imagesOf(change);
  if ('bytes' in diff) return images ?? `<pre>${bytesLines(diff.bytes).map(escape).join('\n')}</pre>`;
  return (images ?? '') + sideBySide(diff, MAX_ROWS * edits, spots);
}

function pathOf(root: string, { entry }: Member): string {
  return `data-path="${escape(nameOf(root, entry))}"`;
}

/** Both sides of a change as pictures, if either is one. In an `img` an SVG runs no script and loads nothing. */
function imagesOf(change: Change): string | undefined {
  const sides = sidesOf(change);
  const types = sides.map((bytes) => bytes && imageTypeOf(bytes, change.path));
  if (change.reason === 'redundant' || !types.some(Boolean)) return undefined;
  const figures = sides.map((bytes, index) => {
    const [name, type] = [index === 0 ? 'Before' : 'After', types[index]];
    const note = !bytes ? 'no file' : !type ? 'no image' : bytes.length > MAX_IMAGE_BYTES ? 'too large to show' : '';
    const picture = note ? `<p>${note}</p>` : `<img alt="${name}" src="${dataUrl(bytes!, type!)}">`;
    return `<figure><figcaption>${name}${bytes ? `, ${plural(bytes.length, 'byte')}` : ''}</figcaption>${picture}</figure>`;
  });
  return `<div class="images">${figures.join('')}</div>`;
}

function dataUrl(bytes: Buffer, type: string): string {
  // An SVG that was cut out of a web page has no namespace, and is not drawn without one.
  const isBare = type === 'image/svg+xml' && !bytes.includes('xmlns=');
  const image = isBare ? Buffer.from(bytes.toString().replace('<svg', '$& xmlns="http://www.w3.org/2000/svg"')) : bytes;
  return `data:${type};base64,${image.toString('base64')}`;
}

/** A diff as a table with the old text on the left: the rows of some spots, or of all, up to a limit. */
function sideBySide(diff: TextDiff, maxRows: number, focus?: Spot[]): string {
  const rows = focus ? rowsIn(focus) : diff.rows;
  const spots = groupBy(focus ?? [], ({ row }) => row);
  const hunks = hunksOf(diff, cut(rows, maxRows), focus ? PAGE_CONTEXT : CONTEXT);
  const lines = hunks.flatMap(({ header, stretches }) => [
    `<tr><td colspan="4" class="hunk">${header}</td></tr>`,
    ...stretches.flatMap(({ kind, rows }) => {
      return facing(rows).map(([old, now]) => {
        if (kind === 'same')
          return `<tr>${sameCells(old!.from, old!.added!)}${sameCells(old!.newFrom, old!.added!)}</tr>`;
        return `<tr class="${kind}">${changedCells(old, 'removed', spots)}${changedCells(now, 'added', spots)}</tr>`;
      });
    }),
  ]);
  const notes = [
    rows.length > maxRows && `… ${plural(rows.length - maxRows, 'more changed line')}, which the terminal review shows`,
    diff.isPartial && PARTIAL,
  ].filter(Boolean);
  const table = `<table><colgroup><col class="n"><col><col class="n"><col></colgroup>${lines.join('')}</table>`;
  return (lines.length > 0 ? table : '') + notes.map((note) => `<p class="note">${note}</p>`).join('');
}

function sameCells(index: number, line: string): string {
  return `<th>${index + 1}</th><td>${escape(contextOf(line))}</td>`;
}

function changedCells(row: Row | undefined, side: Side, spots: Map<Row, Spot[]>): string {
  if (!row) return NO_LINE;
  const line = row[side]!;
  const tag = side === 'added' ? 'ins' : 'del';
  const pieces = piecesOf(row, side, line.length <= MAX_WHOLE ? 'all' : (spots.get(row) ?? [{ row }]));
  const html = pieces.map(({ text, isMarked }) => (isMarked ? `<${tag}>${escape(text)}</${tag}>` : escape(text)));
  const remarks = [row.twin && 'moved', line.endsWith(UNENDED) && 'no newline at end of file'].filter(Boolean);
  const remark = remarks.length > 0 ? `<small>${remarks.join(', ')}</small>` : '';
  return `<th>${(side === 'added' ? row.newFrom : row.from) + 1}</th><td class="${side}">${html.join('')}${remark}</td>`;
}

/** The first rows and the last, so that a text that was replaced shows both sides. */
function cut(rows: Row[], count: number): Row[] {
  return rows.length > count ? [...rows.slice(0, count / 2), ...rows.slice(-count / 2)] : rows;
}

/** What stands left and right on each line. Lines that were replaced as a whole face each other. */
function facing(rows: Row[]): [Row | undefined, Row | undefined][] {
  const lines: [Row | undefined, Row | undefined][] = [];
  let free = 0;
  for (const row of rows) {
    if (row.added === undefined) lines.push([row, undefined]);
    else if (row.removed !== undefined) free = lines.push([row, row]);
    else if (free < lines.length) lines[free++]![1] = row;
    else free = lines.push([undefined, row]);
  }
  return lines;
}

/** Users' text as HTML, for an element or a quoted attribute. Tabs stay, since a browser shows them well. */
function escape(text: string): string {
  return text
    .split('\t')
    .map(withoutHidden)
    .join('\t')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
