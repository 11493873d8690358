// #if !TEST
start();
// #endif
