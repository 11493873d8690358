import fc from 'fast-check';
import { pagesOf, splitByEdit, splitByFile } from '../../src/review/pages';
import { Walk } from '../../src/review/Walk';
import { holds } from '../support/holds';
import { entriesOf, range } from './support';

const ACTIONS = ['approve', 'approve', 'reject', 'back', 'by file', 'by edit'];
const files = fc.array(fc.subarray(range(5), { minLength: 1 }), { minLength: 1, maxLength: 6 });

test('a file is approved when each of its edits was, and rejected when one was, on any way through the pages', () => {
  holds(
    [files, fc.array(fc.constantFrom(...ACTIONS), { maxLength: 20 })],
    (mixes, actions) => {
      const text = (mix) =>
        range(5)
          .map((edit) => `${mix.includes(edit) ? 'new' : 'old'}${edit}`)
          .join('\n');
      const pages = pagesOf(entriesOf(mixes.map((mix) => [text([]), text(mix)])));
      const walk = new Walk(pages);
      // What was said of which edit in which file, for each step.
      const said: string[][] = [];
      for (const action of actions) {
        const { page } = walk;
        if (action === 'back' && walk.canGoBack) {
          walk.back();
          said.pop();
        } else if (page && action.startsWith('by')) {
          walk.split(action === 'by file' ? splitByFile(page) : splitByEdit(page));
          said.push([]);
        } else if (page && action !== 'back') {
          walk.decide(action === 'approve' ? 'approved' : 'rejected');
          said.push(page.edits.flat().map(({ member, form }) => `${action} ${member.index} ${form.title[1]}`));
        }
        for (const member of pages.flatMap(({ members }) => members)) {
          const was = (verdict) => (edit) => said.flat().includes(`${verdict} ${member.index} new${edit}`);
          const mix = mixes[member.index];
          const verdict = mix.some(was('reject')) ? 'rejected' : mix.every(was('approve')) ? 'approved' : undefined;
          expect(walk.verdictOn(member)).toBe(verdict);
        }
      }
    },
    200,
  );
});
