/** Flags a module that is imported more than once. */
module.exports = {
  meta: { type: 'problem', messages: { duplicate: "'{{source}}' is already imported on line {{line}}." } },
  create(context) {
    const firstLines = new Map();
    return {
      ImportDeclaration(node) {
        const source = node.source.value;
        const line = firstLines.get(source);
        if (line) context.report({ node, messageId: 'duplicate', data: { source, line } });
        else firstLines.set(source, node.loc.start.line);
      },
    };
  },
};
