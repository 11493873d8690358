start();
// #if DEBUG
trace();
