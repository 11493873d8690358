"use strict";
Object.defineProperty(exports, "__esModule", { value: true });
exports.area = void 0;
const area = (radius) => Math.PI * radius ** 2;
exports.area = area;
