import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { json } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { KEEP_PENDING_MS } from '../../../imports/storage/bucket';
import { MAX_PER_OWNER } from '../../../imports/features/attachments/rules';
import { app } from '../../support/app';
import { afterTest, cleanUpAfterEach } from '../../support/servers';
import { until } from '../../support/wait';
import { archive, CHUNK, download, newIncident, post, put } from './files';
import { collection, stored } from './stored';

const LIMIT = 100 * 1024 * 1024;
const PROGRAM = Buffer.concat([Buffer.from('\x7fELF'), Buffer.alloc(CHUNK - 4)]);

describe('Uploading attachments', () => {
  let root, services, operator, admin, incident, incidentId, before;
  cleanUpAfterEach();

  beforeEach(async () => {
    ({ root, services, operator, admin } = await app());
    ({ incidentId } = incident = await newIncident(operator));
    before = await stored();
  });

  /** A request whose body the test writes, and need not finish. */
  function open(method, path, headers = {}) {
    const request = http.request(root + path, {
      method,
      agent: new http.Agent({ keepAlive: true }),
      headers: { authorization: `Bearer ${operator.token}`, ...headers },
    });
    afterTest(() => request.destroy());
    request.on('error', () => {}).flushHeaders();
    return request;
  }
  async function replyTo(request) {
    const [response] = await once(request, 'response');
    return [response.statusCode, (await json(response)).reason];
  }
  const progress = (_id, user = operator) => user.request(`/api/uploads/${_id}`);
  const cancel = (_id, user = operator) => user.request(`/api/uploads/${_id}`, { method: 'DELETE' });

  describe('in one request', () => {
    it('stores the body, and lists it', async () => {
      const bytes = archive(2 * CHUNK + 1);
      const { _id, url } = await incident.attach('logs.gz', bytes);
      assert.deepEqual((await download(operator, url)).bytes, bytes);
      const [{ at, ...listed }] = await incident.list();
      const expected = { name: 'logs.gz', size: bytes.length, type: 'application/gzip', hasThumbnail: false };
      assert.deepEqual(listed, { _id, url, by: operator.username, ...expected });
    });

    it('refuses a wrong owner, no name and no content', async () => {
      for (const [query, body, status, reason] of [
        [{ name: 'a' }, 'text', 400, /either incidentId or reportId/],
        [{ incidentId, reportId: 'x', name: 'a' }, 'text', 400, /either incidentId or reportId/],
        [{ incidentId: 'x', name: 'a' }, 'text', 404, /no such incident/],
        [{ reportId: incidentId, name: 'a' }, 'text', 404, /no such report/],
        [{ incidentId }, 'text', 400, /^name: /],
        [{ incidentId, name: 'a'.repeat(256) }, 'text', 400, /^name: /],
        [{ incidentId, name: 'a' }, '', 400, /is empty/],
      ]) {
        const reply = await post(operator, query, body);
        assert.equal(reply.status, status, reply.text);
        assert.match(reply.body.reason, reason);
      }
      assert.deepEqual(await stored(), before);
    });

    it('refuses a size before the body, and a type at the first chunk', async () => {
      const path = `/api/attachments?incidentId=${incidentId}&name=a.png`;
      const tooLarge = open('POST', path, { 'content-length': LIMIT + 1 });
      // Meteor's development proxy holds the headers back until the body begins.
      tooLarge.write('a');
      assert.deepEqual(await replyTo(tooLarge), [413, 'The file is larger than 100 MB']);
      const program = open('POST', path, { 'content-length': LIMIT });
      program.write(PROGRAM);
      assert.match((await replyTo(program)).join(), /^400,.*application\/x-elf/);
      assert.deepEqual(await stored(), before);
    });

    it('lets a client that sends all before it reads see the refusal', async () => {
      const body = Buffer.concat([PROGRAM, Buffer.alloc(64 * CHUNK)]);
      const socket = net.connect(Number(process.env.PORT), '127.0.0.1').pause();
      afterTest(() => socket.destroy());
      socket.write(
        `POST /api/attachments?incidentId=${incidentId}&name=a HTTP/1.1\r\nHost: perseid\r\nConnection: close\r\n` +
          `Authorization: Bearer ${operator.token}\r\nContent-Length: ${body.length}\r\n\r\n`,
      );
      await promisify(socket.write).call(socket, body);
      assert.match(String(await once(socket.resume(), 'data')), /^HTTP\/1.1 400/);
    });

    it('stops a body of no stated length at the limit', async () => {
      services.attachments.maxBytes = 2 * CHUNK;
      afterTest(() => (services.attachments.maxBytes = LIMIT));
      const request = open('POST', `/api/attachments?incidentId=${incidentId}&name=a.gz`);
      request.write(archive(3 * CHUNK));
      assert.deepEqual(await replyTo(request), [413, 'The file is larger than 512 KB']);
      assert.deepEqual(await stored(), before);
    });

    it('leaves nothing when the connection drops', async () => {
      const request = open('POST', `/api/attachments?incidentId=${incidentId}&name=a.gz`);
      request.write(archive(2 * CHUNK));
      await until(async () => (await stored()).chunks === before.chunks + 2);
      request.destroy();
      await until(async () => (await stored()).pending === before.pending);
      assert.deepEqual(await stored(), before);
    });

    it('refuses more files than an owner may have', async () => {
      const others = Array.from({ length: MAX_PER_OWNER }, () => ({
        meta: { owner: incident.owner },
        versions: { original: { meta: {} } },
      }));
      await collection('attachments').insertMany(others);
      afterTest(() => collection('attachments').deleteMany({ 'meta.owner.id': incidentId }));
      assert.equal((await post(operator, { incidentId, name: 'a' }, 'text')).status, 413);
    });
  });

  describe('in parts', () => {
    it('keeps the whole chunks of a part that is cut off, and goes on from there', async () => {
      const bytes = archive(3 * CHUNK + 10);
      const _id = await incident.start('logs.gz', bytes.length);
      const request = open('PUT', `/api/uploads/${_id}?offset=0`, { 'content-length': bytes.length });
      request.write(bytes.subarray(0, CHUNK + 500));
      await until(async () => (await progress(_id)).body.offset === CHUNK);
      request.destroy();
      assert.deepEqual(await incident.list(), []);
      const next = await put(operator, _id, CHUNK, bytes.subarray(CHUNK, 2 * CHUNK));
      assert.deepEqual(next.body, { _id, offset: 2 * CHUNK });
      const { body } = await put(operator, _id, 2 * CHUNK, bytes.subarray(2 * CHUNK));
      assert.deepEqual((await download(operator, body.url)).bytes, bytes);
      assert.equal((await stored()).pending, before.pending);
    });

    it('attaches once, however often the last part arrives', async () => {
      const bytes = archive(2 * CHUNK);
      const _id = await incident.start('logs.gz', bytes.length);
      await Promise.all([1, 2, 3].map(() => put(operator, _id, 0, bytes)));
      const { body } = await put(operator, _id, 0, bytes);
      assert.deepEqual((await progress(_id)).body, body);
      assert.equal((await cancel(_id)).status, 409);
      assert.deepEqual((await download(operator, body.url)).bytes, bytes);
      assert.deepEqual([(await incident.list()).length, (await stored()).chunks], [1, before.chunks + 2]);
    });

    it('refuses a wrong offset, a ragged part, and more than was announced', async () => {
      const bytes = archive(CHUNK + 10);
      const _id = await incident.start('logs.gz', bytes.length);
      assert.equal((await put(operator, _id, CHUNK, bytes.subarray(CHUNK))).status, 409);
      assert.equal((await put(operator, _id, 0, bytes.subarray(0, 100))).status, 400);
      assert.equal((await put(operator, _id, 0, Buffer.concat([bytes, Buffer.from('!')]))).status, 413);
      assert.equal((await put(operator, _id, CHUNK, bytes.subarray(CHUNK))).body.offset, bytes.length);
    });

    it('refuses a size at the start, and a type at the first part', async () => {
      await assert.rejects(incident.start('logs.gz', LIMIT + 1), /larger than 100 MB/);
      const _id = await incident.start('graph.png', LIMIT);
      assert.equal((await put(operator, _id, 0, PROGRAM)).status, 400);
      assert.deepEqual(await stored(), before);
    });

    it('belongs to the user who started it, who can cancel it with a part under way', async () => {
      const _id = await incident.start('logs.gz', 3 * CHUNK);
      const request = open('PUT', `/api/uploads/${_id}?offset=0`);
      request.write(archive(CHUNK));
      await until(async () => (await progress(_id)).body.offset === CHUNK);
      for (const reply of [progress(_id, admin), cancel(_id, admin), put(admin, _id, CHUNK, archive(CHUNK))])
        assert.equal((await reply).status, 404);
      assert.equal((await cancel(_id)).status, 200);
      request.write(archive(CHUNK));
      assert.deepEqual(await replyTo(request), [404, 'There is no such upload']);
      assert.deepEqual(await stored(), before);
    });

    it('is swept once it is abandoned, and not before', async () => {
      const _id = await incident.start('logs.gz', 3 * CHUNK);
      await put(operator, _id, 0, archive(CHUNK));
      await services.attachments.content.sweep(Date.now() + KEEP_PENDING_MS - 60_000);
      assert.equal((await progress(_id)).body.offset, CHUNK);
      await services.attachments.content.sweep(Date.now() + KEEP_PENDING_MS + 1);
      assert.equal((await progress(_id)).status, 404);
      assert.deepEqual(await stored(), before);
    });

    it('leaves nothing if its owner is deleted meanwhile', async () => {
      const _id = await incident.start('notes.txt', 4);
      await services.store.incidents.deleteOne({ _id: incidentId });
      assert.equal((await put(operator, _id, 0, 'text')).status, 404);
      assert.deepEqual(await stored(), before);
    });
  });
});
