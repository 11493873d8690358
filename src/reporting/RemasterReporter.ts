export interface ReporterOptions {
  report?: string;
}
export class RemasterReporter {}
