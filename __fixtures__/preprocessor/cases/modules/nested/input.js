// #if DEBUG
// #if BROWSER
export const log = alert;
// #else
export const log = console.log;
// #endif
// #endif
