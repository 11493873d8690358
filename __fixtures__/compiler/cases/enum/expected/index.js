"use strict";
Object.defineProperty(exports, "__esModule", { value: true });
exports.Level = void 0;
var Level;
(function (Level) {
    Level[Level["Quiet"] = 0] = "Quiet";
    Level[Level["Loud"] = 1] = "Loud";
})(Level || (exports.Level = Level = {}));
