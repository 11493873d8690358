import { fs } from '../disk/nodeFs';
import { writeOutput } from '../disk/write';
import { codeOf, messageOf, RemasterError } from '../model/errors';
import type { StoredReport } from '../model/run';
import { parseReport } from './parseReport';
import { printReport } from './printReport';

const CHUNK = 1 << 16;

export function writeReport(file: string, report: StoredReport, project: string): void {
  writeOutput(file, inChunks(printReport(report, project)));
}

export function holdsReport(file: string, report: StoredReport, project: string): boolean {
  try {
    return fs.statSync(file).isFile() && fs.readFileSync(file, 'utf8') === [...printReport(report, project)].join('');
  } catch {
    return false;
  }
}

/** `name` and `advice` frame the error, if there is one. */
export function readReport(file: string, project: string, name: string, advice: string): StoredReport {
  try {
    return parseReport(fs.readFileSync(file), project);
  } catch (error) {
    const problem = codeOf(error) === 'ENOENT' ? 'there is no such file' : messageOf(error);
    throw new RemasterError(`Cannot use ${name}: ${problem}. ${advice}`);
  }
}

function* inChunks(pieces: Iterable<string>): Generator<string> {
  let chunk = '';
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length < CHUNK) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}
