import { MongoInternals } from 'meteor/mongo';
import type { Db, Filter } from 'mongodb';
import { z } from 'zod';
import { found } from '../../api/arguments';
import type { Owner, OwnerFields } from '../../core/attachments';
import { invalid } from '../../core/errors';
import { id } from '../../core/values';
import type { FileDocument } from '../../db/documents/attachments';

export const ownerFields = z.strictObject({ incidentId: id.optional(), reportId: id.optional() });

const COLLECTIONS = { incident: 'incidents', report: 'reports' };

export function ownerOf({ incidentId, reportId }: OwnerFields): Owner {
  if (incidentId && !reportId) return { kind: 'incident', id: incidentId };
  if (reportId && !incidentId) return { kind: 'report', id: reportId };
  throw invalid({ '': 'Give either incidentId or reportId' });
}

export function ownedBy({ kind, id }: Owner): Filter<FileDocument> {
  return { 'meta.owner.id': id, 'meta.owner.kind': kind };
}

export async function checkOwner({ kind, id }: Owner): Promise<void> {
  const database = MongoInternals.defaultRemoteCollectionDriver().mongo.db as unknown as Db;
  const owners = database.collection<{ _id: string }>(COLLECTIONS[kind]);
  found(await owners.findOne({ _id: id }, { projection: { _id: 1 } }), kind);
}
