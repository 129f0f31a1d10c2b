import assert from 'node:assert/strict';
import { readConfigFile } from '../../../cli/config-file';
import { invalid } from '../../../imports/core/errors';
import { cleanUpAfterEach } from '../../support/servers';
import { temporaryFile } from '../../support/files';

const read = (content, name = 'perseid.yaml', encoding?) =>
  readConfigFile(temporaryFile(name, content), encoding);

describe('reading a configuration file', () => {
  cleanUpAfterEach();
  const content = { monitors: { '007': { name: 'Café' } } };
  const text = 'monitors:\r\n  007:\r\n    name: Café\r\n';

  it('takes YAML and JSON in the usual encodings', async () => {
    for (const parameters of [
      [`\ufeff${text}`],
      [Buffer.from(`\ufeff${text}`, 'utf16le')],
      [Buffer.from(text, 'utf16le').swap16()],
      [text.replaceAll('\n', '')],
      [Buffer.from(text, 'latin1'), 'a.yml', 'windows-1252'],
      [JSON.stringify(content, null, '\t'), 'a.json'],
    ]) {
      assert.deepEqual((await read(...parameters)).content, content);
    }
  });

  it('lets many entries share an anchor', async () => {
    const entries = Array.from({ length: 200 }, (_, index) => `  m${index}: {<<: *base, retries: 1}`);
    const file = await read(`x-base: &base {interval: 5s, retries: 0}\nmonitors:\n${entries.join('\n')}`);
    assert.deepEqual(file.content.monitors.m199, { interval: '5s', retries: 1 });
  });

  it('refuses what it cannot read for sure, with the line', async () => {
    for (const [parameters, message] of [
      [[Buffer.from(text, 'latin1')], /line 3: .* legacy code page.* --encoding/],
      [['monitors:\n  a: {}\n  a: {}'], /line 3: the key "a" is there twice/],
      [['monitors:\n\ta: {}'], /line 2: this is not valid YAML/],
      [['monitors:\n  a: !secret b'], /line 2: .*!secret/],
      [['monitors: {}\n---\nslos: {}'], /line 2: a second document/],
      [['monitors: &a {b: *a}'], /cannot be read/],
      [['# nothing'], /must hold sections/],
      [['{"monitors": {},\n}', 'a.json'], /line 2, column 1: JSON has no comma after the last entry/],
    ]) {
      await assert.rejects(read(...parameters), { exitCode: 2, message });
    }
  });

  it('finds the line of a mistake by its path', async () => {
    const file = await read('monitors:\n  a:\n    tags: [b]\n  a.b:\n    tags:\n      - c\n      - 1\n');
    const error = invalid({ 'monitors.a.b.tags.1': 'Must be text', 'monitors.a.url': 'Required' });
    assert.throws(() => file.blame(error), {
      message: /line 7: monitors\.a\.b\.tags\.1: Must be text\n.*line 2: monitors\.a\.url/,
    });
  });
});
