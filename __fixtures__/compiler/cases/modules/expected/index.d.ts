export declare const unit: number;
