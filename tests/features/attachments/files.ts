// Sample files, and the attachment routes as a client uses them.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import sharp from 'sharp';

export const CHUNK = 256 * 1024;

export function picture(format = 'png', width = 900, height = 600) {
  return sharp({ create: { width, height, channels: 3, background: '#3b5bdb' } })
    .toFormat(format)
    .toBuffer();
}

/** Bytes that pass for gzip, and in which no two chunks are alike. */
export function archive(size) {
  return Buffer.concat([Buffer.from([0x1f, 0x8b, 8, 0]), randomBytes(size - 4)]);
}

export function post(user, query, body, init = {}) {
  return user.request(`/api/attachments?${new URLSearchParams(query)}`, { method: 'POST', body, ...init });
}

export async function download(user, url, headers = {}, method = 'GET') {
  const authorization = user.token && { authorization: `Bearer ${user.token}` };
  const response = await fetch(url, { method, headers: { ...authorization, ...headers } });
  return {
    status: response.status,
    header: (name) => response.headers.get(name),
    bytes: Buffer.from(await response.arrayBuffer()),
  };
}

/** A new incident, and ways to attach to it as `user`. */
export async function newIncident(user) {
  const { _id: incidentId } = await user.call('incidents.create', { title: 'The shop is slow' });
  function succeeded({ status, text, body }) {
    assert.equal(status, 200, text);
    return body;
  }
  return {
    incidentId,
    owner: { kind: 'incident', id: incidentId },
    list: () => user.read('attachments.list', { incidentId }),
    attach: async (name, body) => succeeded(await post(user, { incidentId, name }, body)),
    async start(name, size) {
      const query = new URLSearchParams({ incidentId, name, size });
      return succeeded(await user.request(`/api/uploads?${query}`, { method: 'POST' }))._id;
    },
  };
}

export function put(user, _id, offset, body) {
  return user.request(`/api/uploads/${_id}?offset=${offset}`, { method: 'PUT', body });
}
