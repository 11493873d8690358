module.exports = [
  ['the same content twice', 'compare/conflicts', 'rival.wants === claim.wants', 'rival === claim', 'lifecycle'],
  ['the size of an output', 'text/output', 'size > MAX_FILE_BYTES', 'false', 'checks'],
  [
    'an override that others need',
    'compare/planCheck',
    'return isSame && allFallThrough',
    'return isSame || allFallThrough',
    'laws',
  ],
  ['an exception to a glob', 'text/globs', 'isListed(id) && !isExcepted(id)', 'isListed(id)', 'globs'],
];
