// The part of ostrio:files 3.0 that Perseid uses.

declare module 'meteor/ostrio:files' {
  import type { Mongo } from 'meteor/mongo';

  export class FilesCollection {
    static readonly schema: Record<
      string,
      {
        type:
          StringConstructor | NumberConstructor | BooleanConstructor | DateConstructor | ObjectConstructor;
      }
    >;
    readonly collection: Mongo.Collection<object>;
    readonly _cookies: { destroy(): boolean };
    constructor(config: {
      collection: Mongo.Collection<object>;
      allowClientCode: boolean;
      disableUpload: boolean;
      disableDownload: boolean;
      storagePath: string;
    });
  }
}
