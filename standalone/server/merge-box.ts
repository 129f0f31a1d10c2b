import { isDeepStrictEqual } from 'node:util';
import { idToWire, type Fields, type Message } from '../protocol';

/** A client has one copy of each document, however many of its subscriptions supply it. The earliest one's fields win. */
export class MergeBox {
  private readonly documents = new Map<
    string,
    { collection: string; id: string; sources: Map<object, Fields> }
  >();

  constructor(private readonly send: (message: Message) => void) {}

  /** Adds `fields` to what `source` says of a document. Without `fields`, withdraws all that it has said. */
  update(source: object, collection: string, id: string, fields?: Fields): void {
    const key = JSON.stringify([collection, id]);
    const sources = this.documents.get(key)?.sources ?? new Map<object, Fields>();
    const merged = (): Fields => Object.assign({}, ...[...sources.values()].reverse()) as Fields;
    const [existed, before] = [sources.size > 0, merged()];
    const given = Object.entries({ ...sources.get(source), ...fields }).filter(
      ([, value]) => value !== undefined,
    );
    if (fields) sources.set(source, Object.fromEntries(given));
    else sources.delete(source);

    const [about, after] = [{ collection, id: idToWire(id) }, merged()];
    if (sources.size === 0) {
      if (this.documents.delete(key)) this.send({ msg: 'removed', ...about });
    } else if (!existed) {
      this.documents.set(key, { collection, id, sources });
      this.send({ msg: 'added', ...about, fields: after });
    } else {
      const changed = Object.entries(after).filter(
        ([name, value]) => !isDeepStrictEqual(before[name], value),
      );
      const cleared = Object.keys(before).filter((name) => !(name in after));
      if (changed.length + cleared.length === 0) return;
      this.send({
        msg: 'changed',
        ...about,
        ...(changed.length > 0 && { fields: Object.fromEntries(changed) }),
        ...(cleared.length > 0 && { cleared }),
      });
    }
  }

  withdraw(source: object): void {
    for (const { collection, id, sources } of this.documents.values()) {
      if (sources.has(source)) this.update(source, collection, id);
    }
  }
}
