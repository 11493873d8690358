import { stripVTControlCharacters } from 'node:util';
import { Changer, type CommandOptions } from '../../src/cli/Changer';
import { RunRecord } from '../../src/history/RunRecord';
import { RemasterError } from '../../src/model/errors';

/** Runs a command without starting a process, for tests that need hundreds. Any error but a clear one is thrown. */
export function inProcess(root: string, command: (changer: Changer) => number, options?: CommandOptions) {
  const lines: string[] = [];
  const spies = (['log', 'error'] as const).map((name) =>
    jest.spyOn(console, name).mockImplementation((line) => lines.push(line)),
  );
  const result = (status: number) => ({ status, output: stripVTControlCharacters(lines.join('\n')) });
  try {
    return result(command(new Changer(new RunRecord(root), false, options)));
  } catch (error) {
    if (!(error instanceof RemasterError)) throw error;
    lines.push(error.message);
    return result(1);
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

/** Makes one entry of the history. `null` deletes a file. */
export function rewrite(project, files: Record<string, string | null>) {
  const bytes = (text: string | null) => (text === null ? null : Buffer.from(text));
  return inProcess(project.root, (changer) => {
    const changes = Object.entries(files).map(([name, text]) => {
      return [
        {
          path: project.path(name),
          before: bytes(project.read(name)),
          after: bytes(text),
          reason: 'mismatch' as const,
        },
      ];
    });
    changer.apply(changes);
    return changer.finish('Changed', 'Nothing.');
  });
}
