import fs from 'node:fs';
import { readFile } from 'node:fs';

console.log(import.meta.url);
