// The text of this file is the program of a worker thread. sandbox.ts puts JSONata's source before
// it, because under Meteor a worker has no node_modules to load from.
const { parentPort } = require('node:worker_threads');

const jsonata = module.exports;
const MAX_RESULT_LENGTH = 100_000;

function findPattern(source, text) {
  const match = new RegExp(source).exec(text);
  return match ? (match[1] ?? match[0]) : undefined;
}

async function run({ language, source, text }) {
  if (language === 'pattern') return { value: findPattern(source, text) };
  let document;
  try {
    document = JSON.parse(text);
  } catch {
    return { problem: 'not-json' };
  }
  const json = JSON.stringify(await jsonata(source).evaluate(document));
  if (json?.length > MAX_RESULT_LENGTH)
    return { problem: 'error', message: 'the result is larger than 100 KB' };
  return { value: json === undefined ? undefined : JSON.parse(json) };
}

parentPort.on('message', async (job) => {
  parentPort.postMessage(
    await run(job).catch((error) => ({ problem: 'error', message: String(error.message) })),
  );
});
parentPort.postMessage('ready');
