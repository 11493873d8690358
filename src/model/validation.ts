import { describeValue, RemasterError, typeOf } from './errors';

export interface Rule {
  /** Ends "…must be". */
  expects: string;
  test(value: unknown): boolean;
  required?: boolean;
}

export type Rules = Readonly<Record<string, Rule>>;

export const aBoolean: Rule = { expects: 'true or false', test: (value) => typeof value === 'boolean' };
export const aString: Rule = { expects: 'a string', test: (value) => typeof value === 'string' };
export const someText: Rule = { expects: 'a non-empty string', test: (value) => aString.test(value) && value !== '' };
export const aFunction: Rule = { expects: 'a function', test: (value) => typeof value === 'function' };
export const anObject: Rule = { expects: 'an object', test: (value) => typeOf(value) === 'Object' };
export const aCount: Rule = {
  expects: 'a whole number from 0',
  test: (value) => Number.isSafeInteger(value) && (value as number) >= 0,
};
export const aPath: Rule = {
  expects: 'a path or a file: URL',
  test: (value) => (typeof value === 'string' ? value !== '' && !value.includes('\0') : typeOf(value) === 'URL'),
};

export function oneOrMany(rule: Rule): Rule {
  return {
    expects: `${rule.expects} or a list of them`,
    test: (value) => toList(value).every((item) => rule.test(item)),
  };
}

export function oneOf(...choices: readonly string[]): Rule {
  return {
    expects: `one of ${choices.map((choice) => `'${choice}'`).join(', ')}`,
    test: (value) => choices.includes(value as string),
  };
}

export function required(rule: Rule): Rule {
  return { ...rule, required: true };
}

export function toList<T>(value: T | readonly T[] | undefined): readonly T[] {
  return value === undefined ? [] : Array.isArray(value) ? (value as T[]) : [value as T];
}

export function validateArgument(where: string, name: string, value: unknown, rule: Rule): void {
  if (!rule.test(value)) {
    throw new RemasterError(`${where}: ${name} must be ${rule.expects}, but got ${describeValue(value)}.`);
  }
}

/** An option set to `undefined` counts as left out. */
export function validateOptions(where: string, options: unknown, rules: Rules): void {
  const refuse = (problem: string): RemasterError => {
    return new RemasterError(`${where}: ${problem}.\nAccepted options: ${Object.keys(rules).join(', ')}.`);
  };
  if (options !== undefined && !anObject.test(options)) {
    throw refuse(`the options must be an object, but got ${describeValue(options)}`);
  }
  const given = (options ?? {}) as Record<string, unknown>;
  for (const name in given) if (!Object.hasOwn(rules, name)) throw refuse(`unknown option "${name}"`);
  for (const name in rules) {
    const rule = rules[name]!;
    if ((given[name] !== undefined || rule.required) && !rule.test(given[name])) {
      throw refuse(`the option "${name}" must be ${rule.expects}, but got ${describeValue(given[name])}`);
    }
  }
}
