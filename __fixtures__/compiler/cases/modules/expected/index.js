"use strict";
Object.defineProperty(exports, "__esModule", { value: true });
exports.unit = void 0;
const circle_1 = require("./shapes/circle");
exports.unit = (0, circle_1.area)(1);
