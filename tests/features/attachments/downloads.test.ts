import assert from 'node:assert/strict';
import contentDisposition from 'content-disposition';
import sharp from 'sharp';
import { app } from '../../support/app';
import { archive, CHUNK, download, newIncident, picture } from './files';
import { collection } from './stored';

describe('Downloading attachments', () => {
  const bytes = archive(5 * CHUNK + 77);
  const size = bytes.length;
  let viewer, incident, url;

  before(async () => {
    ({ viewer } = await app());
    incident = await newIncident((await app()).operator);
    ({ url } = await incident.attach('logs.gz', bytes));
  });

  for (const [range, start, end] of [
    ['0-0', 0, 0],
    ['10-19', 10, 19],
    [`${CHUNK - 1}-${CHUNK}`, CHUNK - 1, CHUNK],
    [`${CHUNK}-${2 * CHUNK - 1}`, CHUNK, 2 * CHUNK - 1],
    [`${CHUNK + 3}-`, CHUNK + 3, size - 1],
    ['-100', size - 100, size - 1],
    [`${size - 1}-${size + 50}`, size - 1, size - 1],
  ]) {
    it(`sends the range ${range}`, async () => {
      const reply = await download(viewer, url, { range: `bytes=${range}` });
      assert.deepEqual([reply.status, reply.header('content-range')], [206, `bytes ${start}-${end}/${size}`]);
      assert.ok(reply.bytes.equals(bytes.subarray(start, end + 1)));
    });
  }

  it('refuses a range beyond the end', async () => {
    const reply = await download(viewer, url, { range: `bytes=${size}-` });
    assert.deepEqual([reply.status, reply.header('content-range')], [416, `bytes */${size}`]);
  });

  it('sends the whole file for a range that is malformed, split, too long or outdated', async () => {
    const ranges = ['lines=1-2', 'bytes', 'bytes=0-1,50-60', `bytes=-${size + 1}`].map((range) => ({
      range,
    }));
    for (const headers of [...ranges, { range: 'bytes=0-1', 'if-range': '"older"' }]) {
      const reply = await download(viewer, url, headers);
      assert.deepEqual([reply.status, reply.bytes.length], [200, size], headers.range);
    }
  });

  it('answers HEAD, and 304 to its own ETag', async () => {
    const { header } = await download(viewer, url, {}, 'HEAD');
    assert.deepEqual([header('content-length'), header('accept-ranges')], [String(size), 'bytes']);
    assert.equal((await download(viewer, url, { 'if-none-match': header('etag') })).status, 304);
    assert.equal(
      (await download(viewer, url, { range: 'bytes=0-1', 'if-range': header('etag') })).status,
      206,
    );
    assert.equal((await download({}, url, { 'if-none-match': header('etag') })).status, 401);
  });

  it('never compresses text, whose ranges would then be wrong', async () => {
    const log = await incident.attach('app.log', 'started\n'.repeat(1000));
    const { header } = await download(viewer, log.url, { 'accept-encoding': 'gzip' });
    assert.deepEqual([header('content-encoding'), header('content-length')], [null, '8000']);
  });

  it('names any file in plain ASCII headers', async () => {
    for (const [name, expected = name] of [
      ['größe.txt'],
      ['障害 отчёт 🔥.txt'],
      ['a "b"; 100%25 \'c\'.txt'],
      ['../up\\one\r\nx: y.txt', '.._up_one__x: y.txt'],
      ['graph\u202egnp.txt', 'graph_gnp.txt'],
    ]) {
      const { header } = await download(viewer, (await incident.attach(name, 'text')).url);
      assert.match(header('content-disposition'), /^inline; [ -~]+$/);
      assert.equal(contentDisposition.parse(header('content-disposition')).parameters.filename, expected);
    }
  });

  it('has archives saved, and anything else on request', async () => {
    const notes = await incident.attach('notes.txt', 'text');
    for (const address of [url, `${notes.url}?download=true`])
      assert.match(
        (await download(viewer, address, {}, 'HEAD')).header('content-disposition'),
        /^attachment;/,
      );
  });

  it('serves HTML and SVG as sandboxed text', async () => {
    for (const [name, text] of [
      ['page.html', '<!doctype html><script>alert(1)</script>'],
      ['logo.svg', '<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"/>'],
    ]) {
      const { header } = await download(viewer, (await incident.attach(name, text)).url);
      assert.deepEqual(
        [header('content-type'), header('x-content-type-options')],
        ['text/plain; charset=utf-8', 'nosniff'],
      );
      assert.match(header('content-security-policy'), /^sandbox;/);
    }
  });

  it('sends the thumbnail of an image, and the original where there is none', async () => {
    const image = await picture();
    const whole = await incident.attach('graph.png', image);
    const thumbnail = await download(viewer, `${whole.url}?version=thumbnail`);
    const { format, width } = await sharp(thumbnail.bytes).metadata();
    assert.deepEqual([thumbnail.header('content-type'), format, width], ['image/webp', 'webp', 320]);
    const damaged = await incident.attach('cut.png', image.subarray(0, 200));
    assert.deepEqual(
      (await download(viewer, `${damaged.url}?version=thumbnail`)).bytes,
      image.subarray(0, 200),
    );
  });

  it('breaks off, rather than ends, a file that lacks a chunk', async () => {
    const damaged = await incident.attach('logs.gz', archive(7 * CHUNK));
    const { _id } = await collection('attachments.files').findOne({ length: 7 * CHUNK });
    await collection('attachments.chunks').deleteOne({ files_id: _id, n: 6 });
    // Straight to the app, since Meteor's development proxy does not pass a cut on.
    const direct = Object.assign(new URL(damaged.url), { port: process.env.PORT });
    assert.equal((await download(viewer, direct, {}, 'HEAD')).status, 200);
    await assert.rejects(download(viewer, direct));
  });
});
