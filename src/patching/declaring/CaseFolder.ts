import path from 'node:path';
import { Case, protectInput, readInput, type CaseData } from '../../cases/CaseData';
import { stat } from '../../disk/read';
import { MalformedCaseError, messageOf, RemasterError } from '../../model/errors';
import type { PathLike } from '../../model/options';
import { aPath, validateArgument } from '../../model/validation';
import type { Surroundings } from '../../sandbox/Surroundings';
import { copyData } from './copyData';

const WHERE = 'PatchRegistry.mock';

/** Where a case keeps the files that drive its mocks. For a file case, that is beside the input. */
export class CaseFolder {
  readonly path: string;
  /** The fixtures that the case has. */
  readonly found = new Set<string>();
  private readonly id: string;

  constructor(
    private readonly here: Surroundings,
    given: CaseData | PathLike,
  ) {
    if (Case.is(given)) {
      this.path = Case.folderOf(given) ?? path.dirname(given.input);
      this.id = given.id;
      return;
    }
    validateArgument(WHERE, 'the case', given, { ...aPath, expects: 'one that discovery returned, or a directory' });
    this.path = here.place.resolve(WHERE, 'the directory', given as PathLike);
    this.id = here.place.show(this.path);
    // Every file would be absent, and the case would quietly run on the defaults.
    if (!stat(this.path)?.isDirectory()) {
      throw new RemasterError(`${WHERE}: there is no directory ${this.id}. A relative path starts at the test file.`);
    }
  }

  load(name: string, loader: ((text: string) => unknown) | undefined, fallback: unknown): unknown {
    const file = path.resolve(this.path, name);
    const text = readInput(this.here, this.id, file);
    if (text === undefined) return copyData(fallback);
    this.found.add(name);
    protectInput(this.here, file);
    try {
      // The sandbox's own JSON makes objects that pass `toStrictEqual` there.
      return loader ? loader(text) : this.here.realm.global.JSON.parse(text);
    } catch (cause) {
      const advice = loader ? 'Mend the file or its loader.' : 'Mend the JSON, or give the patch a loader.';
      throw new MalformedCaseError(
        `The case ${this.id} is malformed: ${this.show(name)} could not be loaded (${messageOf(cause)}). ${advice}`,
        { cause },
      );
    }
  }

  show(name: string): string {
    return this.here.place.show(path.resolve(this.path, name));
  }
}
