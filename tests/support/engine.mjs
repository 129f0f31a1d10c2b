// The engine that tests and benchmarks give their data folders. Both are named outright, so that no start installs one.
import fs from 'node:fs';
import path from 'node:path';

/** `MONGOD` is empty on a machine that has none. */
export function engineEnvironment() {
  const { MONGOD, DATABASE_ENGINE, PATH = '' } = process.env;
  const onPath = PATH.split(path.delimiter).map((folder) => path.resolve(folder, 'mongod'));
  const mongod = MONGOD || onPath.find((file) => fs.existsSync(file)) || '';
  if (DATABASE_ENGINE === 'mongod' && !mongod)
    throw new Error('DATABASE_ENGINE is mongod, but there is no mongod at MONGOD or on PATH.');
  return { MONGOD: mongod, DATABASE_ENGINE: DATABASE_ENGINE || (mongod ? 'mongod' : 'embedded') };
}
