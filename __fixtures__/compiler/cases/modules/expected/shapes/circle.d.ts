export declare const area: (radius: number) => number;
