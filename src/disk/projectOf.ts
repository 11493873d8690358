import { ancestorsOf } from '../model/paths';
import { readFolder } from './read';
import { quietly } from './write';

/** The nearest folder with a package.json or a Jest config, which is where Jest itself stops looking. */
export function projectOf(folder: string): string {
  const isProject = (candidate: string): boolean => {
    let found = false;
    quietly(() => (found = readFolder(candidate).some(({ name }) => marksProject(name))));
    return found;
  };
  return [folder, ...ancestorsOf(folder)].find(isProject) ?? folder;
}

export function marksProject(name: string): boolean {
  return /^(package\.json|jest\.config\.\w+)$/.test(name);
}
