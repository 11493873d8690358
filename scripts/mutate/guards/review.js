module.exports = [
  ['a file is accepted when all its edits are', 'review/Walk', 'approved === pages', 'approved > 0', 'Walk'],
  ['where a line lands', 'review/edit', "where === '' ? what :", 'true ? what :', 'likeness'],
  ['text stays text on the page', 'review/html/escape', '/[&<>"\']/g', '/[&"\']/g', 'html'],
];
