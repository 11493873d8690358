// #if DEBUG
console.log('loading');
// #endif
export const size = 3;
