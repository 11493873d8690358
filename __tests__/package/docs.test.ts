import fs from 'node:fs';
import path from 'node:path';
import { checkout } from '../../scripts/workspace';
import { Project } from '../support/Project';

const read = (...parts: string[]) => fs.readFileSync(path.join(checkout, ...parts), 'utf8');
const docs = fs.readdirSync(path.join(checkout, 'docs')).map((name) => `docs/${name}`);
const pages = ['README.md', ...docs.filter((name) => name.endsWith('.md'))];
const flat = (text: string) => text.replace(/\s+/g, ' ').trim();

test.each(pages)('%s takes its code from the examples, and its links lead somewhere', (page) => {
  const text = read(page);
  const blocks = [...text.matchAll(/(?:<!-- (\S+) -->\s+)?^```(\w+)\n([^]*?)^```/gm)];
  const strays = blocks.filter(([, file, language, code]) => {
    return file ? !flat(read(file)).includes(flat(code)) : /^(ts|js|json)$/.test(language);
  });
  expect(strays.map(([block]) => block)).toEqual([]);

  const broken = [...text.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, file, anchor]) => {
    const headings = read(file ? path.join(path.dirname(page), file) : page).match(/(?<=^#+ ).*/gm);
    return (
      anchor &&
      !headings.some(
        (title) =>
          title
            .toLowerCase()
            .replace(/[^\w -]/g, '')
            .replaceAll(' ', '-') === anchor,
      )
    );
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the quick start's change gives the summary that the README shows", () => {
  const project = Project.ofExample('bot');
  project.write({ 'bot.ts': project.read('bot.ts').replace('Hello', 'Welcome') });
  expect(read('README.md')).toContain(`\`\`\`text\n${project.jest().summary}\n\`\`\``);
});

test('moving from snapshots is a rename and one run', () => {
  const project = new Project({
    'a.test.js': "test('t', () => expect({ a: [1] }).toMatchGolden());",
    '__snapshots__/a.test.js.snap':
      '// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing\n\nexports[`t 1`] = `old`;\n',
  });
  expect(project.jest(['-u']).status).toBe(0);
  expect(project.files()).toEqual({ '__golden__/a.test.js/t.txt': '{\n  "a": [\n    1,\n  ],\n}\n' });
});
