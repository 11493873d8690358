import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import manifest from '../../package.json';
import { checkout } from '../../scripts/workspace';
import { Project } from '../support/Project';

const page = fs.readFileSync(path.join(checkout, 'docs', 'api.md'), 'utf8');
const spans = (text: string) => text.match(/(?<=`)[^`]+(?=`(?:[^`]*`[^`]*`)*[^`]*$)/g) ?? [];
const words = (text: string) => spans(text).flatMap((span) => span.match(/[\w-]+/g) ?? []);
const section = (title: string) => page.split(/^#+ /m).find((part) => part.startsWith(`${title}\n`));
const firstCells = (text: string) => text.match(/^\| `.*?(?= \|)/gm).join('\n');
const sorted = (names: Iterable<string>) => [...new Set(names)].sort();

describe('the declarations', () => {
  let project: Project;
  let checker: ts.TypeChecker;
  let exported: ts.Symbol[];
  const resolved = (symbol: ts.Symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const membersOf = (name: string) =>
    checker.getDeclaredTypeOfSymbol(resolved(exported.find((own) => own.name === name))).getProperties();
  const values = () => exported.filter((own) => resolved(own).flags & ts.SymbolFlags.Value && own.name !== 'default');
  const OWNERS = { goldenMaster: 'GoldenMaster', testCase: 'CaseData', patcher: 'PatchRegistry' };

  function compile(file: string) {
    const options = { module: ts.ModuleKind.Node16, target: ts.ScriptTarget.ES2022, skipLibCheck: true, strict: false };
    const typeRoots = [path.join(project.workspace, 'node_modules', '@types')];
    return ts.createProgram([file], { ...options, typeRoots, types: ['jest', 'node'] });
  }

  beforeAll(() => {
    project = new Project();
    const entry = path.join(project.workspace, 'node_modules', 'jest-remaster', manifest.types);
    const program = compile(entry);
    checker = program.getTypeChecker();
    exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path.resolve(entry))));
  });

  test('have the exports and the members that the page has', () => {
    expect(words(page)).toEqual(expect.arrayContaining(values().map(({ name }) => name)));
    const types = exported.filter((own) => !(resolved(own).flags & ts.SymbolFlags.Value)).map(({ name }) => name);
    expect(sorted(spans(section('Types')))).toEqual(sorted([...types, 'ReporterOptions', 'jest-remaster/reporter']));

    const called = firstCells(page).match(/(?<=`(?:new )?)\w+(?=\()/g);
    expect([...values().map(({ name }) => name), 'expect']).toEqual(expect.arrayContaining(called));
    for (const [owner, type] of Object.entries(OWNERS)) {
      const listed = page.match(new RegExp(`(?<=\`${owner}\\.)\\w+`, 'g'));
      expect(sorted(listed)).toEqual(sorted(membersOf(type).map(({ name }) => name)));
    }
  });

  test('give each public name an example that compiles', () => {
    const members = Object.values(OWNERS).flatMap(membersOf);
    const examples = [...values(), ...members.filter(({ name }) => name !== 'toString')].map((symbol) => {
      const tag = symbol.getJsDocTags(checker).find(({ name }) => name === 'example');
      return { name: symbol.name, code: ts.displayPartsToString(tag?.text) };
    });
    expect(examples.filter(({ code }) => code === '').map(({ name }) => name)).toEqual([]);
    const check = members.find(({ name }) => name === 'check');
    expect(ts.displayPartsToString(check.getDocumentationComment(checker))).toMatch(/rewrite/);

    project.write({
      'examples.ts': `import { ${values().map(({ name }) => name)}, type CaseData } from 'jest-remaster';
        declare const testCase: CaseData, patcher: PatchRegistry;
        ${examples.map(({ code }) => `async () => {\n${code}\n};`).join('\n')}`,
    });
    const program = compile(project.path('examples.ts'));
    const file = program.getSourceFile(project.path('examples.ts'));
    const faults = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
      ({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'),
    );
    // The examples call the user's own code, which is not there.
    expect(faults.filter((message) => !message.startsWith('Cannot find name'))).toEqual([]);
  });
});

test('each call accepts the options that the page gives it', () => {
  const calls = {
    check: "goldenMaster.check('', 'a', wrong)",
    checkFiles: 'goldenMaster.checkFiles(testCase, {}, wrong)',
    checkAll: 'goldenMaster.checkAll([], testCase, wrong)',
    checkEach: 'goldenMaster.checkEach(testCase, wrong)',
    checkTree: "goldenMaster.checkTree('a', 'b', wrong)",
    checkCombinations: "goldenMaster.checkCombinations(String, { a: [1] }, 'a', wrong)",
    toMatchGolden: "expect('').toMatchGolden(wrong)",
    toThrowGolden: 'expect(() => null.a).toThrowGolden(wrong)',
    numbersWithin: 'numbersWithin(wrong)',
    discoverTestFiles: "discoverTestFiles('cases', '*', wrong)",
    discoverTestCases: "discoverTestCases('cases', wrong)",
    expected: 'testCase.expected(wrong)',
    runProcess: "runProcess('node', [], wrong)",
    addFilePatch: "new PatchRegistry().addFilePatch('a', wrong)",
    addPatch: "new PatchRegistry().addPatch('fs#x', wrong)",
  };
  const project = new Project({
    'cases/a/in': '',
    'a.test.js': `const { discoverTestCases, discoverTestFiles, numbersWithin, runProcess } = require('jest-remaster');
      const [testCase] = discoverTestCases('cases'), wrong = { wrong: 1 };
      ${Object.entries(calls).map(([name, call]) => `test('${name}', async () => { await ${call}; })`)}`,
    'b.test.js': '/** @jest-environment-options {"remaster": {"wrong": 1}} */',
  });
  const accepted = (message: string) => sorted(/Accepted options: (.*)\./.exec(message)[1].split(', '));
  const { errors, suites } = project.jest();
  const common = words(firstCells(section('Check options')));
  expect(accepted(errors.check)).toEqual(sorted(common));
  for (const name of Object.keys(calls)) {
    const own = new RegExp(`[\`.]${name}\\((?:[^{\`]*\\{ (.*?) \\})?`).exec(firstCells(page))[1]?.split(', ') ?? [];
    const beyond = accepted(errors[name]).filter((option) => !common.includes(option));
    expect([name, beyond]).toEqual([name, sorted(own)]);
  }

  const ofEnvironment = suites.find(({ name }) => name.endsWith('b.test.js')).message;
  expect(accepted(ofEnvironment)).toEqual(sorted(words(firstCells(section('Environment options')))));
  project.configure({ reporters: [['jest-remaster/reporter', { wrong: 1 }]] });
  expect(accepted(project.jest().stderr)).toEqual(sorted(words(firstCells(section('Reporter options')))));
});

test('the page has the entries, commands, flags and variables of the package', () => {
  const entries = Object.keys(manifest.exports).filter((entry) => !/jest-preset|package\.json/.test(entry));
  const listed = spans(firstCells(section('Config'))).filter((span) => span.startsWith(manifest.name));
  expect(sorted(listed)).toEqual(sorted(entries.map((entry) => entry.replace('.', manifest.name))));

  const project = new Project();
  const commands = /Use one of: (.*)\./.exec(project.cli([]).stderr)[1].split(', ');
  const cells = spans(firstCells(section('Commands')));
  expect(sorted(cells.flatMap((cell) => cell.match(/^\w+/) ?? []))).toEqual(sorted(commands));
  const help = commands.map((command) => project.cli([command, '--help']).stdout).join('');
  const flags = help.match(/(?<=^(?:Usage: .*| {2}(?:-h, )?))--[\w-]+/gm);
  expect(sorted(cells.join(' ').match(/--[\w-]+/g))).toEqual(sorted([...flags, '--version']));

  const names = fs.readdirSync(path.join(checkout, 'src'), { recursive: true }) as string[];
  const source = names.flatMap((name) =>
    name.endsWith('.ts') ? fs.readFileSync(path.join(checkout, 'src', name)) : [],
  );
  const variables = source.join('').match(/(?<=env\.)(JEST_REMASTER|GITHUB_)\w*/g);
  expect(sorted(words(page).filter((word) => /^[A-Z_]{4,}$/.test(word)))).toEqual(sorted(variables));
});
