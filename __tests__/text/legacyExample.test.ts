import fs from 'node:fs';
import path from 'node:path';
import { checkout } from '../../scripts/workspace';
import { Project } from '../support/Project';

test('the legacy example is recorded alike in any time zone, and then a slip fails as the guide shows', () => {
  const project = Project.ofExample('legacy');
  const recorded = project.files('__golden__');
  expect(project.write({ __golden__: null }).jest(['-u'], { TZ: 'Asia/Tokyo' }).status).toBe(0);
  expect(project.files('__golden__')).toEqual(recorded);

  const run = project.write({ 'shop.js': project.read('shop.js').replace('qty >= 10', 'qty > 10') }).jest();
  const line = /^\d+ of .*/m.exec(run.errors.prices)[0];
  expect(fs.readFileSync(path.join(checkout, 'docs', 'legacy-code.md'), 'utf8')).toContain(`\n${line}\n`);
  expect([run.failed, project.files('__golden__')]).toEqual([['prices'], recorded]);
});
