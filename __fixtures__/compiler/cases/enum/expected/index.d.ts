export declare enum Level {
    Quiet = 0,
    Loud = 1
}
