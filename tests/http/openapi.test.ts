import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import { z } from 'zod';
import { method, publication } from '../../imports/api/definition';
import { endpoints } from '../../imports/features';
import { openApiDocument } from '../../imports/http/openapi/document';
import { referencePage } from '../../imports/http/openapi/page';
import { ACCESS } from '../api/access-table';
import { app, uniqueName } from '../support/app';
import { PROJECT } from '../support/cli';
import { cleanUpAfterEach, httpServer } from '../support/servers';

// The validator reads its schemas from its own folder, so it cannot be bundled. Its Ajv knows JSON Schema 2020-12.
const fromProject = createRequire(`${PROJECT}/package.json`);
const validatorFile = fromProject.resolve('@seriousme/openapi-schema-validator');
const Ajv = createRequire(validatorFile)('ajv/dist/2020');

/** In a process of its own, since Meteor cannot load an ES module from disk. */
async function validate(document) {
  const script = `
    import { Validator } from '@seriousme/openapi-schema-validator';
    import { json } from 'node:stream/consumers';
    const validator = new Validator();
    console.log(JSON.stringify({ ...(await validator.validate(await json(process.stdin))), version: validator.version }));`;
  const running = promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], {
    cwd: PROJECT,
  });
  running.child.stdin.end(JSON.stringify(document));
  return JSON.parse((await running).stdout);
}

describe('the OpenAPI document', () => {
  cleanUpAfterEach();
  let document, operations, ajv;
  before(async () => {
    document = (await (await app()).stranger.request('/api/openapi.json')).body;
    operations = Object.entries(document.paths).flatMap(([path, verbs]) =>
      Object.entries(verbs).map(([verb, operation]) => ({ path, verb, ...operation })),
    );
    ajv = new Ajv({ strict: false, validateFormats: false }).addSchema(document, 'api');
  });

  const named = (name) => operations.find(({ operationId }) => operationId === name);
  /** What is wrong with `value`, by the JSON schema at `place` in the operation. */
  function faults(name, place, value) {
    const { path, verb } = named(name);
    const parts = ['paths', path, verb, ...place, 'content', 'application/json', 'schema'];
    const check = ajv.getSchema(
      `api#/${parts.map((part) => encodeURIComponent(part.replaceAll('/', '~1'))).join('/')}`,
    );
    return check(value) ? '' : ajv.errorsText(check.errors);
  }

  it('passes a validator, which refuses it when it is spoilt', async () => {
    assert.deepEqual(await validate(document), { valid: true, version: '3.1' });
    const spoilt = structuredClone(document);
    delete spoilt.components.schemas.HttpMonitor;
    assert.equal((await validate(spoilt)).valid, false);
  });

  it('has only valid JSON Schemas, and no operation’s id twice', () => {
    const schemas = Object.values(document.components.schemas);
    JSON.stringify(document.paths, (key, value) => (key === 'schema' && schemas.push(value), value));
    assert.ok(schemas.length > 2 * endpoints.size);
    for (const schema of schemas) assert.ok(ajv.validateSchema(schema), ajv.errorsText());
    assert.equal(new Set(operations.map(({ operationId }) => operationId)).size, operations.length);
  });

  it('has every method and publication, with the role that the manual gives it', async () => {
    assert.deepEqual(document.servers, [{ url: (await app()).root }]);
    for (const [name, role] of Object.entries(ACCESS)) {
      const { 'x-role': stated, security } = named(name);
      assert.deepEqual(
        [name, stated, security.length],
        role === 'stranger' ? [name, 'public', 0] : [name, role, 1],
      );
    }
    assert.deepEqual(
      [...endpoints].filter(([, { summary }]) => !summary).map(([name]) => name),
      [],
    );
  });

  it('names only routes that are served, and the status that each gives a stranger', async () => {
    const { stranger } = await app();
    for (const { path, verb, responses, 'x-role': role } of operations.filter(
      ({ operationId }) => !endpoints.has(operationId),
    )) {
      const filled = path
        .replace('{kind}', 'uptime')
        .replace('{range}', '24h')
        .replace(/\{\w+\}/g, 'nothing');
      const { status, headers } = await stranger.request(filled, { method: verb.toUpperCase() });
      assert.ok(responses[status] && (role === 'public' || status === 401), `${verb} ${path} gave ${status}`);
      const [type] = Object.keys(responses[status].content ?? { 'application/json': {} });
      assert.ok(
        headers.get('content-type').startsWith(type),
        `${verb} ${path} gave ${headers.get('content-type')}`,
      );
    }
  });

  it('judges arguments as the server does', async () => {
    const { admin, create } = await app();
    const { url, port } = await httpServer();
    const _id = await create('monitors', { url, channels: [] });
    const slo = await create('slos', { name: uniqueName(), target: 99, monitors: [_id] });
    const cases = [
      ['monitors.test', { url, interval: '30s', response: '200-299', secretsFrom: _id }, true],
      ['monitors.test', { type: 'tcp', host: '127.0.0.1', port }, true],
      ['monitors.test', { type: 'tcp', host: '127.0.0.1' }, false],
      ['monitors.test', { url, intervall: 5000 }, false],
      ['monitors.test', { url, retries: 101 }, false],
      ['monitors.update', { _id, slow: null, retries: 1 }, true],
      ['monitors.update', { retries: 1 }, false],
      ['monitors.update', { _id, colour: 'red' }, false],
      ['channels.test', { name: 'Hook', type: 'webhook', url }, true],
      ['channels.create', { name: 'Hook', url }, false],
      ['slos.update', { _id: slo, target: 99.5 }, true],
      ['slos.update', { _id: slo, goal: 99.5 }, false],
      ['stats.summary', { monitorId: _id, from: '2020-01-01' }, true],
    ];
    for (const [name, argument, isValid] of cases) {
      const { status, body } = await admin.attempt(name, argument);
      const verdicts = [status === 200, faults(name, ['requestBody'], argument) === ''];
      assert.deepEqual([name, argument, verdicts], [name, argument, [isValid, isValid]]);
      assert.ok(isValid || ajv.validate('api#/components/schemas/Error', body));
    }
  });

  it('names the fields that real results have', async () => {
    const { admin, create } = await app();
    const { url } = await httpServer();
    const monitorId = await create('monitors', { url, channels: [] });
    await admin.untilState(monitorId, 'up');
    const monitors = [monitorId];
    await create('channels', { name: uniqueName(), type: 'webhook', url });
    await create('slos', { name: uniqueName(), target: 99, monitors });
    await create('maintenance', {
      title: 'Later',
      monitors,
      start: new Date(Date.now() + 1e9).toISOString().slice(0, 16),
      duration: '1h',
    });
    await create('statusPages', { slug: uniqueName(), title: 'Shop', monitors });
    let judged = 0;
    for (const [name, { kind, readOnly, schema }] of endpoints) {
      const argument = [{}, { monitorId }].find((each) => schema.safeParse(each).success);
      if (!argument || (kind === 'method' && !readOnly)) continue;
      const { status, body } = await (kind === 'method'
        ? admin.attempt(name, argument)
        : admin.request(`/publications/${name}?${new URLSearchParams(argument)}`));
      if (status !== 200) continue;
      assert.deepEqual([name, faults(name, ['responses', '200'], body)], [name, '']);
      judged++;
    }
    assert.ok(judged >= 30, `Only ${judged} results were judged`);
  });

  it('takes in an endpoint that nobody has described, whatever its schema', async () => {
    const schema = z.strictObject({ at: z.date(), odd: z.custom(), label: z.enum(['<b>']).default('<b>') });
    const later = new Map([
      [
        'later.act',
        method({ role: 'admin', schema: z.union([schema, z.strictObject({})]), run: async () => 1 }),
      ],
      ['later.list', publication({ role: 'viewer', schema, load: async () => [] })],
    ]);
    const made = openApiDocument(later, 'http://127.0.0.1/sub/');
    assert.deepEqual(await validate(made), { valid: true, version: '3.1' });
    assert.equal(made.paths['/methods/later.act'].post.summary, 'Call later.act');
    assert.match(referencePage(made), /<h2>Later<\/h2>.*&quot;&lt;b&gt;&quot;/);
  });

  it('is shown whole on a page that loads nothing, and whose links all lead somewhere', async () => {
    const { text, headers } = await (await app()).stranger.request('/api/reference');
    assert.match(headers.get('content-security-policy'), /^default-src 'none'/);
    const ids = [...text.matchAll(/ id="([^"]+)"/g)].map(([, id]) => id);
    assert.deepEqual(
      operations.filter(({ operationId }) => !ids.includes(operationId)),
      [],
    );
    assert.equal(new Set(ids).size, ids.length);
    const links = [...text.matchAll(/ (?:href|src)="([^"]+)"/g)].map(([, link]) => link);
    assert.deepEqual(
      links.filter((link) => !ids.includes(link.slice(1))),
      ['data:,', 'openapi.json'],
    );
    assert.doesNotMatch(text, /<script|undefined|\[object/);
  });
});
