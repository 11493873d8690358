export { RemasterReporter as default, type ReporterOptions } from './reporting/RemasterReporter';
