import { only } from '../../only';
import type { Fields } from '../../protocol';
import { documentsOf } from '../documents';

class Collection {
  constructor(private readonly name: string) {
    return only('Mongo.Collection', this);
  }

  find(...selector: unknown[]): { fetch(): Fields[] } {
    if (selector.length > 0)
      throw new Error("Mongo.Collection.find(selector) is not supplied by Perseid's standalone runtime");
    const { version, byId } = documentsOf(this.name);
    return only('Mongo.Cursor', {
      fetch() {
        version.get();
        return [...byId.values()];
      },
    });
  }
}

export const Mongo = only('Mongo', { Collection });
