import path from 'node:path';
import { lazily } from '../../disk/nodeFs';
import { readFolder } from '../../disk/read';
import { isLitter } from '../../disk/walk';
import type { Claim, TestFileOutcome } from '../../model/run';
import { mayBeProjectFile } from '../projectFiles';
import type { Resolve } from './readModule';
import { sourceReader, type Sources } from './Sources';
import { Usage } from './Usage';

const history = lazily<typeof import('./wasWrittenByCheck')>(() => require('./wasWrittenByCheck'));

/** Files that seem obsolete, each with the globs for the input that it has lost. */
export type Suspects = Map<string, string[]>;

export interface Named {
  name: string;
  isFolder: boolean;
}

/** The code of a run that told us nothing, so that only its source shows what it reads. */
export interface Unheard {
  /** The test files that ran under another environment. */
  foreign: string[];
  /** `globalSetup` and the like. */
  scripts: string[];
  resolve: Resolve;
}

/** All that a complete run has shown. The dear parts are worked out only once a file is in doubt. */
export class Evidence {
  readonly claims: Claim[];
  readonly foreign: string[];
  readonly scripts: string[];
  readonly sourcesOf: (files: string[]) => Sources;
  private readonly listings = new Map<string, Named[]>();
  private knownUsage?: Usage;

  constructor(
    readonly outcomes: TestFileOutcome[],
    { foreign, scripts, resolve }: Unheard,
    private readonly project: string,
  ) {
    this.claims = outcomes.flatMap(({ claims }) => claims);
    this.foreign = foreign;
    this.scripts = scripts;
    this.sourcesOf = sourceReader(resolve);
  }

  get usage(): Usage {
    return (this.knownUsage ??= new Usage(this.outcomes));
  }

  /** Whether the file is a note or a tool's settings, and not just some output with such a name. */
  isOfProject(file: string): boolean {
    return mayBeProjectFile(path.basename(file)) && !history().wasWrittenByCheck(this.project, file);
  }

  /** The names in a folder, without what file browsers leave there. */
  list(folder: string): Named[] {
    if (!this.listings.has(folder)) {
      const entries = readFolder(folder).filter(({ name }) => !isLitter(name));
      this.listings.set(
        folder,
        entries.map((entry) => ({ name: entry.name, isFolder: entry.isDirectory() })),
      );
    }
    return this.listings.get(folder)!;
  }
}
