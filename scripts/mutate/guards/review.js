module.exports = [
  ['a file is accepted when all its edits are', 'review/Walk', 'approved === pages', 'approved > 0', 'Walk'],
  ['where a line lands', 'review/edits/edit', '${added}${where}', '${added}', 'likeness', 'alike|stands out'],
  [
    'an unusual place is shown',
    'review/edits/groupChanges',
    'places.get(example)',
    '0',
    'likeness',
    'alike|stands out',
  ],
  ['never more pages than files', 'review/pages', 'groups.length > own.length', 'false', 'review/pages'],
  ['a changed neighbour is marked', 'review/diff/hunks', "=== false ? 'nearby'", "=== false ? 'same'", 'review/pages'],
  ['an unseen file vouches for no move', 'review/moves', ' && !written.has(path)', '', 'review/pages'],
  ['a page is read before it is kept', 'cli/Pager', '&& !isRead', '&& false', 'cli/review', '80×24'],
  ['a .snap file is plain text', 'review/snapFile', "|| found[0] === '${'", '', 'since', 'snap'],
  ['text stays text on the page', 'review/html/htmlPage', '/[&<>"\']/g', '/[&"\']/g', 'html'],
];
