import assert from 'node:assert/strict';
import Ajv from 'ajv';
import { configJsonSchema } from '../../../imports/api/config/json-schema';
import { KINDS } from '../../../imports/features/kinds';
import { TOKEN, VENDORS } from '../../channels/vendors';
import { EVERYTHING, useInstall } from './installs';

const url = 'http://127.0.0.1:1';

describe('the JSON Schema of a configuration file', () => {
  const install = useInstall();
  let isValid;
  // Compiling checks the schema against the draft's own.
  before(() => (isValid = new Ajv({ allErrors: true }).compile(configJsonSchema(KINDS))));

  it('accepts what is applied and what is exported, for every type of channel', async () => {
    const vendors = Object.entries(VENDORS).map(([type, { channel }]) => [type, { type, ...channel(url) }]);
    const file = {
      ...EVERYTHING,
      channels: { ...EVERYTHING.channels, ...Object.fromEntries(vendors) },
      'x-base': 1,
    };
    await install.apply(file);
    const masked = await install.export();
    assert.ok(!JSON.stringify(masked).includes(TOKEN));
    for (const each of [file, masked, await install.export(true)]) {
      assert.ok(isValid(each), JSON.stringify(isValid.errors));
      assert.deepEqual((await install.plan(each)).differences, []);
    }
  });

  it('points at a mistake', () => {
    for (const [file, path] of [
      [{ monitor: {} }, ''],
      [{ monitors: { a: {} } }, ".monitors['a']"],
      [{ monitors: { a: { url, host: 'b' } } }, ".monitors['a']"],
      [{ monitors: { a: { type: 'tcp', host: 'b', port: 70_000 } } }, ".monitors['a'].port"],
      [{ channels: { a: { type: 'pigeon' } } }, ".channels['a'].type"],
      [{ slos: { a: { target: 'high' } } }, ".slos['a'].target"],
    ]) {
      assert.deepEqual([isValid(file), isValid.errors?.[0].dataPath], [false, path]);
    }
  });
});
