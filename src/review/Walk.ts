import type { Group } from './edits/groupChanges';
import type { Member } from './edits/Member';
import { narrowed } from './pages';

type Verdict = 'approved' | 'rejected';

/** One thing that the user did, and how to take it back. */
interface Turn {
  pages: Group[];
  index: number;
  decided: Group[];
  verdict?: Verdict;
}

/** A way through the pages. A file is approved when all of its pages are, and rejected when one is. */
export class Walk {
  index = 0;
  private readonly turns: Turn[] = [];
  private readonly counts = new Map<Member, Record<Verdict | 'pages', number>>();

  constructor(public pages: Group[]) {
    this.count(pages, 'pages', 1);
  }

  /** The page to decide on, with only the files that are still in question. There is none at the end. */
  get page(): Group | undefined {
    const page = this.pages[this.index];
    return page && narrowed(page, this.openIn(page));
  }

  get canGoBack(): boolean {
    return this.turns.length > 0;
  }

  /** How many files have an approved page, and wait for another. */
  get halfApproved(): number {
    return [...this.counts].filter(([member, { approved }]) => approved > 0 && !this.verdictOn(member)).length;
  }

  verdictOn(member: Member): Verdict | undefined {
    const { pages, approved, rejected } = this.counts.get(member)!;
    return rejected > 0 ? 'rejected' : approved === pages ? 'approved' : undefined;
  }

  /** Decides this page, and those that follow it as long as `goesOn` says so. Returns the files concerned. */
  decide(verdict: Verdict, goesOn: (page: Group) => boolean = () => false): Member[] {
    const { pages, index } = this;
    do this.index++;
    while (this.index < pages.length && goesOn(pages[this.index]!));
    const decided = pages.slice(index, this.index);
    this.turns.push({ pages, index, decided, verdict });
    this.count(decided, verdict, 1);
    this.passSettled();
    return membersIn(decided);
  }

  /** Puts smaller pages in the place of this one. */
  split(parts: Group[]): void {
    const { pages, index } = this;
    this.turns.push({ pages, index, decided: parts });
    this.pages = [...pages.slice(0, index), ...parts, ...pages.slice(index + 1)];
    this.count([pages[index]!], 'pages', -1);
    this.count(parts, 'pages', 1);
    this.passSettled();
  }

  /** Takes the last turn back. Returns the files concerned. */
  back(): Member[] {
    const { pages, index, decided, verdict } = this.turns.pop()!;
    [this.pages, this.index] = [pages, index];
    this.count(decided, verdict ?? 'pages', -1);
    if (!verdict) this.count([pages[index]!], 'pages', 1);
    return membersIn(decided);
  }

  private passSettled(): void {
    while (this.index < this.pages.length && this.openIn(this.pages[this.index]!).length === 0) this.index++;
  }

  private openIn({ members }: Group): Member[] {
    return members.filter((member) => this.verdictOn(member) !== 'rejected');
  }

  private count(pages: Group[], what: Verdict | 'pages', by: number): void {
    for (const member of pages.flatMap(({ members }) => members)) {
      if (!this.counts.has(member)) this.counts.set(member, { pages: 0, approved: 0, rejected: 0 });
      this.counts.get(member)![what] += by;
    }
  }
}

function membersIn(pages: Group[]): Member[] {
  return [...new Set(pages.flatMap(({ members }) => members))];
}
