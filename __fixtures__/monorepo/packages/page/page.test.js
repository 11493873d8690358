/* global document */
test('an empty page', () => goldenMaster.check(document.body, '__golden__/body.txt'));
