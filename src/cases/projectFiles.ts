const KINDS = [
  /^\./,
  /^(readme|licen[cs]e|changelog|contributing|code_of_conduct)(?![a-z])/,
  /^(notes?|notice|todo|copying|authors|codeowners|security)(\.|$)/,
  /^(package(-lock)?|npm-shrinkwrap|deno|jsr|biome|project|lerna|nx|turbo|composer)\.jsonc?$/,
  /^[jt]sconfig.*\.json$/,
  /\.config\.[cm]?[jt]s$/,
  /^(babel|jest)\.config\./,
  /^((yarn|bun|deno|cargo)\.lock|pnpm-(lock|workspace)\.yaml|(cargo|pyproject)\.toml|go\.(mod|sum))$/,
  /^(makefile|dockerfile|cmakelists\.txt|requirements\.txt)$/,
];

/** Notes for people and settings for tools, which may lie among expected files and share their suffix. */
export function isProjectFile(name: string): boolean {
  const folded = name.toLowerCase();
  return KINDS.some((kind) => kind.test(folded));
}
