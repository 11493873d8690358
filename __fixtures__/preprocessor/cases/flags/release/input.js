// #if DEBUG
export const level = 'trace';
// #else
export const level = 'error';
// #endif
