// Which engine a data folder belongs to. Each engine has a subfolder, with the record of its version inside.
// mongod's wins, so one rename gives a folder to mongod, and no crash can part the data from its record.
import fs from 'node:fs';
import path from 'node:path';
import { ENGINE_NAMES, type EngineRecord } from './engine';

const SUBFOLDERS = { mongod: 'mongod', embedded: 'db' };
const RECORD_FILE = 'engine.json';
const DRAFT_PREFIX = 'mongod-unfinished-';
/** The first release kept no record. */
const RELEASED: EngineRecord = { engine: 'embedded', version: '0.1.1' };

export function filesOf(dataFolder: string, engine: EngineRecord['engine']): string {
  return path.join(dataFolder, SUBFOLDERS[engine]);
}

function versionIn(file: string): string | undefined {
  try {
    const { version } = JSON.parse(fs.readFileSync(file, 'utf8')) as EngineRecord;
    return /^\d+\.\d+\.\d+$/.test(version) ? version : undefined;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EACCES') throw error;
    return undefined;
  }
}

/** Gives nothing for a new folder. */
export function readRecord(dataFolder: string): EngineRecord | undefined {
  const engine = ENGINE_NAMES.find((name) => fs.existsSync(filesOf(dataFolder, name)));
  if (!engine) return undefined;
  const file = path.join(filesOf(dataFolder, engine), RECORD_FILE);
  if (engine === 'embedded' && !fs.existsSync(file)) return RELEASED;
  const version = versionIn(file);
  if (version) return { engine, version };
  const example = JSON.stringify({ engine, version: 'X.Y.Z' });
  throw new Error(`${file} is missing or damaged. Write the version that made the data into it: ${example}`);
}

/** Leaves a record that is there as it is. */
export function writeRecord(files: string, { engine, version }: EngineRecord): void {
  const file = path.join(files, RECORD_FILE);
  if (fs.existsSync(file)) return;
  fs.writeFileSync(`${file}.new`, `${JSON.stringify({ engine, version })}\n`, { flush: true });
  fs.renameSync(`${file}.new`, file);
}

function syncFolder(folder: string): void {
  const descriptor = fs.openSync(folder, 'r');
  fs.fsyncSync(descriptor);
  fs.closeSync(descriptor);
}

/** A subfolder for mongod that counts for nothing until it is adopted. */
export function newDraft(dataFolder: string, record: EngineRecord): string {
  const draft = fs.mkdtempSync(path.join(dataFolder, DRAFT_PREFIX));
  writeRecord(draft, record);
  return draft;
}

export function adoptDraft(dataFolder: string, draft: string): void {
  syncFolder(draft);
  fs.renameSync(draft, filesOf(dataFolder, 'mongod'));
  syncFolder(dataFolder);
}

export function removeDrafts(dataFolder: string): void {
  for (const name of fs.readdirSync(dataFolder).filter((each) => each.startsWith(DRAFT_PREFIX)))
    fs.rmSync(path.join(dataFolder, name), { recursive: true, force: true, maxRetries: 10 });
}

/** Makes the subfolder of a new mongod, unless another start has just done so. */
export function giveToMongod(dataFolder: string, record: EngineRecord): void {
  const draft = newDraft(dataFolder, record);
  try {
    adoptDraft(dataFolder, draft);
  } catch (error) {
    fs.rmSync(draft, { recursive: true, force: true });
    if (!fs.existsSync(filesOf(dataFolder, 'mongod'))) throw error;
  }
}
