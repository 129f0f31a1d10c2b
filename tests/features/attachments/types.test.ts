import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { checkType } from '../../../imports/features/attachments/commit';
import { app } from '../../support/app';
import { CHUNK, picture } from './files';

const bytes = (text) => Buffer.from(text, 'latin1');
const padded = (start) => Buffer.concat([bytes(start), Buffer.alloc(600)]);
const firstChunk = (text) => Buffer.alloc(CHUNK, text);
const utf16 = (text) => Buffer.from(text, 'utf16le');

const ALLOWED = [
  ['a PDF of only ASCII', bytes('%PDF-1.4\n1 0 obj\n<<>>\nendobj\n'), 'application/pdf'],
  ['gzip', gzipSync('text'), 'application/gzip'],
  ['zip', padded('PK\x03\x04'), 'application/zip'],
  ['7z', padded("7z\xbc\xaf'\x1c"), 'application/x-7z-compressed'],
  ['MP4', padded('\0\0\0\x18ftypisom'), 'video/mp4'],
  ['QuickTime', padded('\0\0\0\x14ftypqt  '), 'video/quicktime'],
  ['WebM', padded('\x1a\x45\xdf\xa3\x87\x42\x82\x84webm'), 'video/webm'],
  ['Matroska', padded('\x1a\x45\xdf\xa3\x8b\x42\x82\x88matroska'), 'video/matroska'],
  ['a coloured log', bytes('\x1b[31mERROR\x1b[0m down\r\n'), 'text/plain', 'utf-8'],
  ['a log that starts like a program', bytes('MZ-12 restarted\n'), 'text/plain', 'utf-8'],
  ['a log that starts like JSON', firstChunk('[2026-01-01] down\n'), 'text/plain', 'utf-8'],
  ['a log with a stray zero', bytes('started\n\0started\n'), 'text/plain', 'utf-8'],
  ['text cut inside a character', firstChunk('障'), 'text/plain', 'utf-8'],
  ['text in a code page', bytes('Gr\xf6\xdfe'), 'text/plain'],
  ['UTF-16 with a mark', utf16('\ufeff障害'), 'text/plain', 'utf-16le'],
  ['UTF-16 without one', utf16('started').swap16(), 'text/plain', 'utf-16be'],
  ['JSON after a mark', Buffer.from('\ufeff[1, 2]'), 'application/json', 'utf-8'],
  ['the start of long JSON', firstChunk('[{"a": 1},'), 'application/json', 'utf-8'],
  ['HTML', bytes('<!doctype html><h1>502</h1>'), 'text/plain', 'utf-8'],
  ['SVG', bytes('<?xml version="1.0"?><svg/>'), 'text/plain', 'utf-8'],
];

const REFUSED = [
  ['a Windows program', padded('MZ'), /is application\/x-msdownload\./],
  [
    'noise',
    createHash('shake256', { outputLength: 4000 }).digest(),
    /of no known type\. Perseid takes images, PDFs/,
  ],
];

describe('The types of attachments', () => {
  const judge = async (content, name) => checkType((await app()).services.attachments, content, name);

  for (const [what, content, type, charset] of ALLOWED) {
    it(`takes ${what} as ${type}, whatever its name`, async () => {
      const judged = await judge(content, 'graph.png');
      assert.deepEqual([judged.type, judged.charset], [type, charset]);
    });
  }

  for (const [what, content, reason] of REFUSED)
    it(`refuses ${what}, whatever its name`, () => assert.rejects(judge(content, 'notes.txt'), reason));

  it('knows images by their content, and lets a name tell only CSV from other text', async () => {
    for (const format of ['png', 'jpeg', 'gif', 'webp', 'tiff'])
      assert.equal((await judge(await picture(format, 8, 8), 'rows.csv')).type, `image/${format}`);
    assert.equal((await judge(bytes('a;b\n1;2\n'), 'ROWS.CSV')).type, 'text/csv');
  });
});
