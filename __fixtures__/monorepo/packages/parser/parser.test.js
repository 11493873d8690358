test('words', () => goldenMaster.check('a b'.split(' '), '__golden__/words.json'));
