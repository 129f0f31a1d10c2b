import fs from 'node:fs/promises';
import path from 'node:path';
import { only } from '../only';
import { projectRoot } from './state';

Object.assign(globalThis, {
  Assets: only('Assets', {
    getTextAsync: (name: string) => fs.readFile(path.join(projectRoot, 'private', name), 'utf8'),
    getBinaryAsync: (name: string) => fs.readFile(path.join(projectRoot, 'private', name)),
  }),
});
