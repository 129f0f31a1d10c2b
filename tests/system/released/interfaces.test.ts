import assert from 'node:assert/strict';
import { perseid } from '../../support/cli';
import { describeCommands } from './commands';
import { lostFromAnswer, lostFromCommands, lostFromOpenApi, lostFromSchema } from './compatibility';
import { FORMATS, readFixture } from './fixtures';

describe('the command', function () {
  this.timeout(240_000);

  it('takes everything of each released config schema', async () => {
    const present = (await perseid(['schema'])).json;
    for (const format of FORMATS)
      assert.deepEqual(lostFromSchema(readFixture(format, 'config-schema.json'), present, format), []);
  });

  it('has every released command, argument and flag', async () => {
    const released = FORMATS.map((format) => readFixture(format, 'commands.json'));
    const present = await describeCommands(Object.assign({}, ...released));
    for (const commands of released) assert.deepEqual(lostFromCommands(commands, present), []);
  });
});

describe('the comparison with a release', () => {
  /** Each case is an edit to a copy of `released`, and what must be said of it. Without that, it must pass. */
  function cases(released, compare, table) {
    for (const [title, [edit, expected]] of Object.entries(table)) {
      it(`${expected ? 'finds' : 'allows'} ${title}`, () => {
        const present = structuredClone(released);
        edit(present);
        const lost = compare(released, present, '').join('\n');
        assert.match(lost, expected ?? /^$/);
      });
    }
  }

  const operation = (api, name) => api.paths[`/methods/${name}`].post;
  const body = (api, name) => operation(api, name).requestBody.content['application/json'].schema;
  const tcp = (api) => api.components.schemas.TcpMonitor;
  const query = (api) => api.paths['/publications/status.list'].get.parameters;
  const { paths, components } = readFixture('format-1', 'openapi.json');
  const used = Object.entries(paths).filter(([path]) =>
    /healthz|status\.list|monitors\.pause|(monitors|users|tokens)\.create/.test(path),
  );
  cases({ paths: Object.fromEntries(used), components }, lostFromOpenApi, {
    'a lost path': [(api) => delete api.paths['/healthz'], /healthz: is gone/],
    'a stricter role': [(api) => (operation(api, 'monitors.pause')['x-role'] = 'editor'), /needs editor/],
    'a lost parameter': [(api) => query(api).pop(), /status.list \w+: is gone/],
    'a newly required parameter': [(api) => (query(api)[0].required = true), /is newly required/],
    'a lost field': [(api) => delete tcp(api).properties.send, /body.send: is gone/],
    'a newly required field': [(api) => tcp(api).required.push('name'), /body.name: is newly required/],
    'another type': [(api) => (tcp(api).properties.host.type = 'number'), /host: no longer takes string/],
    'a lower limit': [(api) => (tcp(api).properties.tags.items.maxLength = 9), /maxLength was 60, and is 9/],
    'a new pattern': [(api) => (tcp(api).properties.host.pattern = '^a'), /host: pattern was none/],
    'a lost value': [
      (api) => body(api, 'users.create').properties.role.enum.pop(),
      /no longer takes "admin"/,
    ],
    'a lost field of a result': [
      (api) =>
        delete operation(api, 'tokens.create').responses[200].content['application/json'].schema.properties
          .token,
      /result.token: is gone/,
    ],
    'additions, wider limits and a lower role': [
      (api) => {
        tcp(api).properties.team = { type: 'string' };
        tcp(api).properties.host = { anyOf: [{ type: 'string', maxLength: 999 }, { type: 'null' }] };
        body(api, 'users.create').properties.role.enum.push('editor');
        operation(api, 'monitors.create')['x-role'] = 'editor';
      },
    ],
  });

  const monitor = (schema) => schema.properties.monitors.additionalProperties;
  cases(readFixture('format-1', 'config-schema.json'), lostFromSchema, {
    'a lost section': [(schema) => delete schema.properties.slos, /slos: is gone/],
    'a lost type of monitor': [(schema) => monitor(schema).properties.type.enum.pop(), /heartbeat/],
    'a lost field of one type': [
      (schema) => delete monitor(schema).allOf[0].then.properties.proxy,
      /proxy: is gone/,
    ],
  });

  cases(readFixture('format-1', 'commands.json'), lostFromCommands, {
    'a lost command': [(all) => delete all['perseid maintenance end'], /maintenance end: is gone/],
    'a lost flag': [(all) => delete all['perseid export'].flags['-o'], /-o: is gone/],
    'a flag that now takes a value': [
      (all) => (all['perseid apply'].flags['--prune'] = 'required'),
      /--prune/,
    ],
    'a newly required argument': [(all) => all['perseid export'].arguments.push('required'), /argument 1/],
    'a new optional argument': [(all) => all['perseid export'].arguments.push('optional')],
  });

  cases([{ _id: 'shop', tags: ['web'] }], lostFromAnswer, {
    'a lost document': [(list) => list.pop(), /shop: was/],
    'a changed setting': [([shop]) => shop.tags.push('db'), /shop.tags: was/],
    'a new document and a new field': [
      (list) => list.splice(0, 1, { _id: 'db' }, { ...list[0], team: 'ops' }),
    ],
  });
});
