import path from 'node:path';
import vm from 'node:vm';
import { unsupported } from '../../../model/errors';
import { framesBelow, type Entrance } from '../../../sandbox/Realm';
import { loadedFiles } from '../jestProcess';

/** Whether the test's code has loaded this file, which Jest may have loaded for itself as well. */
type IsImported = (file: string) => boolean | 'loading';

const OURS = path.join(__dirname, '..', '..', '..', path.sep);
const OUR_PROXIES = /[\\/](overlay|standIns)\.js$/;
const NODE_ITSELF = /^node:(fs$|internal\/(fs|modules|bootstrap)\/)/;
const JEST_ITSELF = /[\\/](@jest[\\/][^\\/]+|jest-[^\\/]+|expect|pretty-format)[\\/]build[\\/]/;
/** `jest.spyOn` and the browser act for the test. */
const ON_BEHALF = /[\\/](jest-mock[\\/]build|jsdom[\\/]lib)[\\/]/;

let isAsking = false;

/** With a mock of `crypto` or `fs`, a Jest that is taken for the test would run stale code from its cache. */
export function confirmJestIsKnown(): void {
  const packages = [/[\\/]jest-runtime[\\/]/, /[\\/]@jest[\\/]transform[\\/]/];
  if (packages.every((name) => loadedFiles(name).some((file) => JEST_ITSELF.test(file)))) return;
  throw unsupported("PatchRegistry cannot tell Jest's own calls from those of the test");
}

/**
 * Whether a property is read for Jest or this package, and not for the test. The nearest frame of either side decides,
 * since libraries and Node's modules work for both.
 */
export function isReadByJest(getter: Entrance, isImported: IsImported): boolean {
  if (isAsking) return true;
  isAsking = true;
  try {
    let isOutside = false;
    // Frames cost time, and the first few nearly always tell.
    for (const limit of [3, 12, Infinity]) {
      const frames = framesBelow(getter, limit);
      if (!frames) return true;
      for (const frame of frames) {
        const side = sideOf(frame.getFileName() ?? '', isImported);
        if (side === 'test') return false;
        if (side === 'jest') return !isImporting(frame, getter);
        isOutside ||= side === 'outside';
      }
    }
    // An async transformer goes on with no frame of Jest's below it.
    return isOutside;
  } finally {
    isAsking = false;
  }
}

/** Jest reads all exports of a built-in for a native `import` of it, and that is for the test. */
function isImporting(frame: NodeJS.CallSite, getter: Entrance): boolean {
  if (!('SyntheticModule' in vm) || !frame.getFileName()!.includes('jest-runtime')) return false;
  // Jest 29 reads them as the module is evaluated, and Jest 30 ahead of that.
  if (frame.getTypeName() === 'ModuleWrap') return true;
  return framesBelow(getter, 12)!.some((each) => /importCoreModule|CoreSynthetic/.test(each.getFunctionName() ?? ''));
}

function sideOf(file: string, isImported: IsImported): 'test' | 'jest' | 'outside' | 'either' {
  if (file.startsWith(OURS)) return OUR_PROXIES.test(file) ? 'either' : 'jest';
  if (NODE_ITSELF.test(file)) return 'jest';
  if (file === '' || file.startsWith('node:') || ON_BEHALF.test(file)) return 'either';
  const isJest = JEST_ITSELF.test(file);
  // Jest names the ES modules of a sandbox by their paths, and Node its own by URL.
  if (!isJest && !(file in require.cache) && !file.startsWith('file:')) return 'test';
  const imported = isImported(file);
  if (imported) return imported === 'loading' ? 'test' : 'either';
  return isJest ? 'jest' : 'outside';
}
