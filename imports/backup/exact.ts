// The driver writes objects, not bytes, so a document has to be read into something that gives the same bytes again.
import { BSON, type Document } from 'mongodb';

/** Numbers keep their types, and patterns their flags. */
export const EXACT_TYPES = { promoteValues: false, bsonRegExp: true } as const;

const [OBJECT, ARRAY] = [3, 4];

function valueOf(type: number, bytes: Uint8Array): unknown {
  if (type === OBJECT) return inOrder(bytes);
  if (type === ARRAY) return [...inOrder(bytes).values()];
  // BSON can only parse documents, so wrap the value in one, under an empty name.
  const alone = Buffer.concat([Buffer.of(0, 0, 0, 0, type, 0), bytes, Buffer.of(0)]);
  alone.writeInt32LE(alone.length);
  return BSON.deserialize(alone, EXACT_TYPES)[''];
}

function inOrder(bson: Uint8Array): Map<string, unknown> {
  const bytes = Buffer.from(bson.buffer, bson.byteOffset, bson.length);
  const fields = new Map<string, unknown>();
  for (const [type, nameAt, nameLength, at, length] of BSON.onDemand.parseToElements(bytes))
    fields.set(
      bytes.toString('utf8', nameAt, nameAt + nameLength),
      valueOf(type, bytes.subarray(at, at + length)),
    );
  return fields;
}

/** A plain object reorders names such as "12", and BSON treats some names specially. Such documents need a slower Map. */
export function exactDocument(bson: Uint8Array): Document {
  try {
    const plain = BSON.deserialize(bson, EXACT_TYPES);
    if (Buffer.compare(BSON.serialize(plain), bson) === 0) return plain;
  } catch {
    // A field named _bsontype throws here. A document that is really damaged throws again below.
  }
  return inOrder(bson);
}
