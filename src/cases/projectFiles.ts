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

/** Only capitals tell these notes from the output of a case such as `history` or `changes`. */
const NOTES = [
  /^[A-Z][A-Z_-]{2,}([._-][a-z]{2}([_-][A-Za-z]{2,4})?)?\.(md|mdx|markdown|rst|adoc)$/,
  /^(CHANGES|HISTORY|NEWS|INSTALL|UPGRAD(E|ING)|RELEASES?|VERSION|CREDITS|THANKS|PATENTS|OWNERS)([_-][A-Z]+)*(\.txt)?$/,
  /^(Changes|History|News|Releases|Upgrading)\.md$/,
  /(^|[_.-])(LICEN[CS]ES?|NOTICES?|COPYRIGHT|CONTRIBUTORS|MAINTAINERS|README)(\.\w+)?$/,
];

const SETTINGS = [
  // base.tsconfig.json, karma.conf.js, webpack.config.prod.js, jest.setup.js
  /[.-][jt]sconfig(\.[\w-]+)?\.json$/,
  /\.(conf|config|setup|teardown|preset|workspace)(\.[\w-]+)?\.[cm]?[jt]sx?$/,
  /^(jest|vitest|eslint|prettier|stylelint|commitlint|webpack|rollup|karma|cypress|stryker|tsdoc)[.-](conf|setup|e2e)/,
  /^(setup-?tests|(global|test)-?(setup|teardown)|(gulp|grunt|knex|danger)file(\.\w+)?)\.[cm]?[jt]s$/,
  // Named after their tool
  /^(typedoc|tsdoc|jsdoc|api-extractor|renovate|vercel|netlify|firebase|wrangler|angular|nest-cli|nodemon|knip|cspell|tslint|dprint|bower|rush|codecov|lefthook|mkdocs|serverless|bunfig|cypress|release-please-config)\.(json[c5]?|ya?ml|toml)$/,
  /^((docker-)?compose([.-][\w-]+)?|[\w-]+-pipelines|appveyor|cloudbuild|buildspec|taskfile)\.ya?ml$/,
  /^(requirements[_-][\w-]+|[\w-]+[_-]requirements)\.txt$/,
  /^((docker|container)file\..+|(gem|rake|proc|just|jenkins|vagrant|container|pip)file|setup\.(py|cfg)|conftest\.py)$/,
  /^(tox\.ini|pom\.xml|(build|settings)\.gradle(\.kts)?|options\.json)$|\.(lock|lockb|code-workspace)$/,
];

/** A wider net, which serves only to spare a file. Many of these could be the input or the output of a case. */
export function mayBeProjectFile(name: string): boolean {
  const folded = name.toLowerCase();
  return isProjectFile(name) || NOTES.some((kind) => kind.test(name)) || SETTINGS.some((kind) => kind.test(folded));
}
