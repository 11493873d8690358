export { RemasterReporter as default, type ReporterOptions } from './jest/reporter/RemasterReporter';
