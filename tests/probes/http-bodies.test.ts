import assert from 'node:assert/strict';
import zlib from 'node:zlib';
import { assertDown, assertUp, check } from '../support/check';
import { replying, watch } from '../support/http-targets';
import { cleanUpAfterEach, httpServer } from '../support/servers';
import { until } from '../support/wait';

const latin1 = (text) => Buffer.from(text, 'latin1');

describe('the body of an HTTP reply', () => {
  cleanUpAfterEach();

  const text = 'all is well';
  const compressed = [
    ['gzip', 'gzip', zlib.gzipSync(text)],
    ['gzip without its checksum', 'GZIP', zlib.gzipSync(text).subarray(0, -8)],
    ['deflate', 'deflate', zlib.deflateSync(text)],
    ['deflate without its wrapper', 'deflate', zlib.deflateRawSync(text)],
    ['Brotli', 'br', zlib.brotliCompressSync(text)],
    ['two encodings', 'gzip, br', zlib.brotliCompressSync(zlib.gzipSync(text))],
    ['a name that is no encoding', 'utf-8', text],
  ];
  for (const [name, encoding, body] of compressed) {
    it(`is decoded from ${name}`, async () => {
      const { url, requests } = await replying(body, { 'content-encoding': encoding });
      assertUp(await check({ url, keyword: text }));
      assert.equal(requests[0].headers['accept-encoding'], 'gzip, deflate, br');
    });
  }

  it('is down if it is not what its encoding says', async () => {
    const { url } = await replying(text, { 'content-encoding': 'gzip' });
    assertDown(await check({ url, keyword: text }), 'body-encoding', /marked as gzip, but cannot be/);
  });

  const pages = [
    ['the header', 'text/html; charset=ISO-8859-1', latin1('Größe \x80'), 'Größe €'],
    ['the last of two headers', ['text/html', 'text/html; charset=koi8-r'], latin1('\xc4\xc1'), 'да'],
    ['a meta tag', 'text/html', latin1('<meta charset="windows-1251">\xe4\xe0'), 'да'],
    [
      'an older meta tag',
      'text/html',
      latin1('<meta http-equiv="Content-Type" content="text/html; charset=Shift_JIS">\x93\xfa\x96\x7b'),
      '日本',
    ],
    ['an XML declaration', 'text/xml', latin1('<?xml version="1.0" encoding="ISO-8859-2"?><a>\xb3</a>'), 'ł'],
    [
      'its bytes, if XML wrongly declares UTF-16',
      'text/xml',
      '<?xml version="1.0" encoding="utf-16"?><a>ł</a>',
      'ł',
    ],
    ['a byte-order mark', 'text/plain; charset=utf-8', Buffer.from('\ufeffGröße', 'utf16le'), 'Größe'],
    ['its bytes, if they are UTF-8', 'text/html', 'Größe', 'Größe'],
    ['its bytes, if they are not UTF-8', 'text/html; charset=unheard-of', latin1('Größe'), 'Größe'],
  ];
  for (const [name, type, body, keyword] of pages) {
    it(`takes its character set from ${name}`, async () => {
      assertUp(await check({ url: (await replying(body, { 'content-type': type })).url, keyword }));
    });
  }

  it('is matched as it was sent, also if it is JSON', async () => {
    const { url } = await replying('{"status": 2, "a":1.0}', { 'content-type': 'application/json' });
    assertUp(await check({ url, keyword: '"status": 2,' }));
    assertDown(await check({ url, keyword: '"status":2,' }), 'assertion-body');
  });

  it('need not end for a check of the status, but must for a check of the body', async () => {
    const { url, requests } = await httpServer((_request, response) => response.write('tick'));
    const reading = watch(check({ url, keyword: 'tick', timeout: 2000 }));
    await until(() => requests.length === 1);
    assertUp(await check({ url }));
    assert.equal(reading.isOver, false);
    assertDown(await reading.result, 'body-timeout', 'Replied 200, but the body did not end within 2 s');
  });

  it('is cut off at its limit if it pours on without end', async () => {
    const chunk = Buffer.alloc(65_536, 'a');
    const { url } = await httpServer((_request, response) => {
      response.on('drain', () => response.write(chunk)).write(chunk);
    });
    assertUp(await check({ url }));
    assertDown(await check({ url, keyword: 'b' }), 'body-too-large', /larger than 5 MB/);
  });

  it('is read in full up to its limit', async () => {
    const { url } = await replying('end'.padStart(5 * 1024 * 1024));
    assertUp(await check({ url, keyword: 'end' }));
  });

  it('is cut off at its limit if it is a compression bomb, while another check goes on', async () => {
    const member = zlib.gzipSync(Buffer.alloc(4 * 1024 * 1024));
    const fourGigabytes = zlib.gzipSync(Buffer.concat(Array(1000).fill(member)));
    const bomb = await replying(fourGigabytes, { 'content-encoding': 'gzip, gzip' });
    const healthy = await replying(zlib.gzipSync(text), { 'content-encoding': 'gzip' });
    const [exploded, other] = await Promise.all(
      [bomb, healthy].map(({ url }) => check({ url, keyword: text })),
    );
    assertDown(exploded, 'body-too-large');
    assertUp(other);
  });

  it('is read without a stall under headers that are mostly spaces', async () => {
    const spaces = ' '.repeat(120_000);
    const { url } = await replying(text, {
      'content-type': `a${spaces}b`,
      'content-encoding': `a${spaces}b`,
    });
    const before = process.cpuUsage();
    assertUp(await check({ url, keyword: text }));
    assert.ok(process.cpuUsage(before).user < 2_000_000);
  });
});
