import { packingList } from './src/orders';
import { summarize } from './src/summary';
import { forecast } from './src/weather';

test('without a patch, the code does ask the server', async () => {
  expect([await forecast('Oslo'), await packingList(7), await summarize('A long text.')]).toEqual([
    'Oslo: from the server',
    '[ ] from the server',
    'Summary: from the server',
  ]);
});
