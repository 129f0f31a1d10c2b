// MongoDB's own server as an engine.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { onceUnlocked, type DatabaseOptions, type Engine, type EngineProcess } from './engine';
import { tether } from './tether';

const OLDEST_MAJOR = 7;
const VERSION_LIMIT_MS = 60_000;
/** The id of "Waiting for connections". */
const READY_ID = 23016;

const FLAGS = [
  '--quiet',
  '--nounixsocket',
  // The least that mongod takes. The system's file cache does the rest.
  '--wiredTigerCacheSizeGB=0.25',
  // By default, even an empty database has 200 MB of journal files.
  '--wiredTigerEngineConfigString=log=(file_max=8MB)',
  // Nothing reads these samples, which are taken each second and grow to 200 MB.
  '--setParameter=diagnosticDataCollectionEnabled=false',
];

/** From 8.0, mongod builds no index with under 500 MB free, which would keep Perseid from starting. */
const FLAGS_FROM_8 = ['--setParameter=indexBuildMinAvailableDiskSpaceMB=16'];

interface LogEntry {
  id?: number;
  /** The severity: E and F are errors. */
  s?: string;
  msg?: string;
  attr?: object;
}

/** What is not JSON comes from before the log is open, or from the system's loader. */
function readLine(line: string): LogEntry {
  try {
    return { ...(JSON.parse(line) as LogEntry) };
  } catch {
    return { s: 'E', msg: line };
  }
}

function flagsFor(version: string, { files, listen }: DatabaseOptions): string[] {
  const address = listen.path
    ? [`--bind_ip=${listen.path}`]
    : [`--bind_ip=${listen.host}`, `--port=${listen.port}`];
  return [`--dbpath=${files}`, ...address, ...FLAGS, ...(parseInt(version) >= 8 ? FLAGS_FROM_8 : [])];
}

function wordsOf({ msg, attr }: LogEntry): string {
  return `: ${msg} ${JSON.stringify(attr) ?? ''}`.trim();
}

/** The log is not passed on or kept: it quotes slow queries, secrets included. Only the cause of an end is told. */
function launch(command: string[], runFolder: string): Promise<EngineProcess> {
  return new Promise((resolve, reject) => {
    let [firstError, fatal] = ['', ''];
    function onLine(line: string): void {
      const entry = readLine(line);
      if (entry.id === READY_ID) resolve({ close, ended: ended.then((cause) => cause + fatal) });
      if (entry.s === 'E') firstError ||= wordsOf(entry);
      if (entry.s === 'F') fatal ||= wordsOf(entry);
    }
    const { ended, close } = tether(command, { folder: runFolder, environment: process.env, onLine });
    void ended.then((cause) => reject(new Error(`mongod stopped at start (${cause})${firstError || fatal}`)));
  });
}

async function versionOf(program: string): Promise<string> {
  const { stdout } = await promisify(execFile)(program, ['--version'], {
    timeout: VERSION_LIMIT_MS,
    killSignal: 'SIGKILL',
  }).catch(({ signal, code }: { signal?: string; code?: string | number }) => {
    const hint = signal === 'SIGILL' ? ': it needs a newer processor' : '';
    throw new Error(`${program} does not run (${signal ?? code})${hint}`);
  });
  const version = /^db version v(\d+\.\d+\.\d+)/m.exec(stdout)?.[1];
  if (!version) throw new Error(`${program} is not a mongod`);
  return version;
}

/** Rejects, with the reason, unless `program` is a mongod that Perseid can use. */
export async function mongodAt(program: string): Promise<Engine> {
  const version = await versionOf(program);
  if (parseInt(version) < OLDEST_MAJOR)
    throw new Error(`${program} is mongod ${version}, and Perseid needs ${OLDEST_MAJOR}.0 or later`);
  const start = (options: DatabaseOptions): Promise<EngineProcess> =>
    onceUnlocked(options.dataFolder, () =>
      launch([program, ...flagsFor(version, options)], options.runFolder),
    );
  return { engine: 'mongod', version, start };
}
