// What the reporter loads only for a run in which something differs.
export { endEntry } from '../../history/endEntry';
export { ignoredFileNotices } from './notices';
export { revertConflicts } from './revertConflicts';
export { Unreviewed } from '../../history/Unreviewed';
