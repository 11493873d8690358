import { createHash } from 'node:crypto';
import chalk from 'chalk';
import { isAcceptable, isApplied, type Report } from '../../model/run';
import { plural } from '../../text/plural';
import { showPath } from '../changes';
import type { Spot } from '../edit';
import { describeMember } from '../groups';
import { Member } from '../Member';
import { describeNotice } from '../notices';
import { excerptsOf, pagesOf, type Page } from '../pages';
import { labelOf, pageTitle, rowsLeftOut } from '../reviewPage';
import { totalsLine } from '../totals';
import { SCRIPT, STYLE } from './assets';
import { escape } from './escape';
import { imagesOf } from './images';
import { sideBySide } from './sideBySide';

const MAX_ROWS = 2000;
/** A longer list of files starts folded. */
const MAX_OPEN_NAMES = 5;
const plain = new chalk.Instance({ level: 0 });

/** The review as one HTML page, in chunks: first its pages, then each file's whole diff. */
export function* htmlPage(root: string, report: Report): Generator<string> {
  const pages = pagesOf(report.entries);
  const known = new Map(pages.flatMap(({ members }) => members.map((member) => [member.entry, member] as const)));
  const files = report.entries.map((entry, index) => known.get(entry) ?? new Member(entry, index));
  const ids = new Map(files.map((member, index) => [member, `file-${index + 1}`]));

  yield head(totalsLine(report, plain));
  const { notices = [] } = report;
  if (notices.length > 0) yield `<h2>${plural(notices.length, 'notice')}</h2>`;
  for (const notice of notices) yield `<pre>${describeNotice(root, notice).map(escape).join('\n')}</pre>`;

  const others = files.filter(({ entry }) => !isApplied(entry) && !isAcceptable(entry));
  if (others.length > 0) yield `<h2>Not mended by remastering</h2>${listOf(root, others, ids)}`;
  if (pages.length > 0) yield '<h2>Edits, rare first</h2>';
  for (const [index, page] of pages.entries()) {
    const title = `<h3>${escape(pageTitle(page, index + 1, pages.length, plain))}</h3>`;
    yield `<section class="stop" tabindex="-1">${title}${listOf(root, page.members, ids)}`;
    yield* excerptsIn(root, page);
    yield '</section>\n';
  }

  if (files.length > 0) yield '<h2>All files</h2>';
  for (const member of files) {
    const name = `<summary>${escape(describeMember(root, member, plain))}</summary>`;
    const body = changeOf(member) || `<p class="note">${member.entry.status}, with no diff to show</p>`;
    yield `<details class="stop" id="${ids.get(member)}" ${pathOf(root, member)}>${name}${body}</details>\n`;
  }
  yield `</main><script>${SCRIPT}</script></body></html>\n`;
}

function head(totals: string): string {
  const allow = (code: string): string => `'sha256-${createHash('sha256').update(code).digest('base64')}'`;
  const policy = `default-src 'none'; img-src data:; style-src ${allow(STYLE)}; script-src ${allow(SCRIPT)}`;
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width"><title>Golden master review</title><style>${STYLE}</style></head>
<body><header><h1>${totals}</h1>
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

function* excerptsIn(root: string, page: Page): Generator<string> {
  for (const excerpt of excerptsOf(page)) {
    const body = changeOf(excerpt.member, excerpt.spots, excerpt.edits.length);
    if (body && page.members.length > 1) yield `<p class="label">${escape(labelOf(root, page, excerpt))}</p>`;
    yield body;
    const rest = page.members.length === 1 ? rowsLeftOut(excerpt) : 0;
    if (rest > 0) yield `<p class="note">… and ${plural(rest, 'changed line')} like these, or on other pages</p>`;
  }
}

/** Pictures where the file is one, and the diff where it is text. An SVG is both. */
function changeOf({ entry: { change }, diff }: Member, spots?: Spot[], edits = 1): string {
  if (!change || !diff) return '';
  const images = imagesOf(change);
  return images && 'bytes' in diff ? images : (images ?? '') + sideBySide(diff, MAX_ROWS * edits, spots);
}

function pathOf(root: string, { entry }: Member): string {
  return `data-path="${escape(showPath(root, entry.path))}"`;
}
