/** All that planning may know of the disk. */
export interface Files {
  /** `null` is no file. `isRare` says that there is seldom one, which only decides the quickest way to look. */
  read(path: string, isRare?: boolean): Buffer | null;
  /** The paths in one folder that start with this one. */
  startingWith(prefix: string): string[];
  /** Whether `path` is a symlink that needs `target` to stay. */
  leadsTo(path: string, target: string): boolean;
}

/** The files as they would be after some changes. */
export class Overlay implements Files {
  // Left to inference, the declaration says `Buffer<ArrayBufferLike>`, which TypeScript before 5.7 rejects.
  readonly changed: Map<string, Buffer | null> = new Map();

  constructor(private readonly below: Files) {}

  read(path: string): Buffer | null {
    return this.changed.has(path) ? this.changed.get(path)! : this.below.read(path);
  }

  startingWith(prefix: string): string[] {
    return [...this.below.startingWith(prefix), ...[...this.changed.keys()].filter((path) => path.startsWith(prefix))];
  }

  leadsTo(path: string, target: string): boolean {
    return this.below.leadsTo(path, target);
  }
}
