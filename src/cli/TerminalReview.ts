import chalk from 'chalk';
import { inApplyOrder, reverse } from '../model/change';
import { isApplied, type Entry } from '../model/run';
import type { Group } from '../review/edits/groupChanges';
import type { Member } from '../review/edits/Member';
import { entriesBehind } from '../review/moves';
import { splitByEdit, splitByFile } from '../review/pages';
import { Walk } from '../review/Walk';
import { plural } from '../text/strings';
import { vettedChanges } from './accept';
import type { Changer } from './Changer';
import { INTERRUPT, type Pager } from './Pager';

/** Asks for a decision on each page, and carries it out at once. */
export class TerminalReview {
  private readonly walk: Walk;
  /** The files that the decisions so far have reverted or accepted. */
  private readonly acted = new Set<Member>();
  /** What the last key did to files. The lines that name them have scrolled away. */
  private status = '';

  constructor(
    pages: Group[],
    private readonly changer: Changer,
    private readonly pager: Pager,
  ) {
    this.walk = new Walk(pages);
  }

  /** Returns whether the user broke off with Ctrl-C. */
  async run(): Promise<boolean> {
    const { walk } = this;
    try {
      for (let { page } = walk; page; { page } = walk) {
        const key = await this.ask(page);
        if (key === 'q' || key === INTERRUPT) {
          if (!wasApplied(page) && walk.halfApproved > 0) {
            console.log(
              `Not accepted: ${plural(walk.halfApproved, 'file')} with edits on pages that were not decided.`,
            );
          }
          return key === INTERRUPT;
        }
        this.status = '';
        this.obey(key, page);
      }
      return false;
    } finally {
      const members = new Set(walk.pages.flatMap((page) => (wasApplied(page) ? page.members : [])));
      const kept = entriesOf([...members].filter((member) => walk.verdictOn(member) === 'approved'));
      this.changer.keep(kept);
      if (kept.length > 0 && !this.changer.isDryRun) console.log(`Kept ${plural(kept.length, 'file')}.`);
    }
  }

  private ask(page: Group): Promise<string> {
    const { walk, status } = this;
    return this.pager.ask({
      page,
      index: walk.index,
      count: walk.pages.length,
      status,
      decisions: wasApplied(page)
        ? { k: 'keep', r: 'revert', K: 'keep all the rest', R: 'revert all the rest' }
        : { a: 'accept', s: 'skip', A: 'accept all the rest', S: 'skip all the rest' },
      others: {
        ...(walk.canGoBack && { b: 'back' }),
        ...(page.members.length > 1 && { e: 'each file by itself' }),
        ...(page.members.length > 1 && page.edits.length > 1 && { o: 'one edit at a time' }),
      },
      approvals: wasApplied(page) ? ['k', '\n'] : ['a'],
    });
  }

  private obey(key: string, page: Group): void {
    const { walk } = this;
    if (key === 'e') return walk.split(splitByFile(page));
    if (key === 'o') return walk.split(splitByEdit(page));
    if (key === 'b') return this.carryOut(walk.back());
    const isApproval = 'kKaA'.includes(key) || (key === '\n' && wasApplied(page));
    const goesOn = (next: Group): boolean => 'KRAS'.includes(key) && wasApplied(next) === wasApplied(page);
    this.carryOut(walk.decide(isApproval ? 'approved' : 'rejected', goesOn));
  }

  /** Brings these files in line with the decisions, also where one was taken back. */
  private carryOut(members: Member[]): void {
    const { acted, changer, walk } = this;
    const isWanted = (member: Member): boolean =>
      walk.verdictOn(member) === (isApplied(member.entry) ? 'rejected' : 'approved');
    const due = members.filter((member) => isWanted(member) && !acted.has(member));
    const regretted = members.filter((member) => !isWanted(member) && acted.has(member));
    const failed = entriesOf(due).filter((entry) => !isApplied(entry));
    const done = new Map(regretted.length > 0 ? changer.done.map((change) => [change.path, change]) : []);
    const changes = [
      ...entriesOf(due).flatMap((entry) => (isApplied(entry) ? reverse(entry.change!) : [])),
      ...(failed.length > 0 ? vettedChanges(changer, [{ name: 'the last run', entries: failed }]) : []),
      ...entriesOf(regretted).flatMap((entry) => (done.has(entry.path) ? reverse(done.get(entry.path)!) : [])),
    ];
    for (const member of due) acted.add(member);
    for (const member of regretted) acted.delete(member);
    if (changes.length === 0) return;

    const [doneBefore, leftBefore] = [changer.done.length, changer.left.length];
    changer.apply(inApplyOrder(changes).map((change) => [change]));
    const did = regretted.length > 0 ? 'Put back' : failed.length > 0 ? 'Accepted' : 'Reverted';
    const left = changer.left.length - leftBefore;
    const note = left > 0 ? chalk.red(` Could not change ${plural(left, 'file')}: scroll back to see why.`) : '';
    this.status = `${changer.isDryRun ? 'Dry run: ' : ''}${did} ${plural(changer.done.length - doneBefore, 'file')}.${note}`;
  }
}

function wasApplied({ members }: Group): boolean {
  return isApplied(members[0].entry);
}

function entriesOf(members: Member[]): Entry[] {
  return members.flatMap(({ entry }) => entriesBehind(entry));
}
