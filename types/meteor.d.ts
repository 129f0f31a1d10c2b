// Parts of Meteor 3.4 that @types/meteor does not describe.

declare module 'meteor/ddp' {
  namespace DDP {
    const _CurrentMethodInvocation: { get(): import('meteor/meteor').Meteor.MethodThisType | undefined };
  }
}

declare module 'meteor/accounts-base' {
  namespace Accounts {
    function _insertLoginToken(userId: string, token: StampedLoginToken): Promise<void>;
    function _checkPasswordAsync(user: object, password: object): Promise<{ error?: Error }>;
    function _storedLoginToken(): string | null;
    function _getLoginToken(connectionId: string): string | null | undefined;
    function _tokenExpiration(issued: Date): Date;
  }
}

declare module 'meteor/webapp' {
  namespace WebApp {
    const express: typeof import('express');
    const handlers: import('express').Express;
    function onListening(callback: () => void): void;
  }
  namespace WebAppInternals {
    interface StaticFile {
      content?: Buffer;
      absolutePath?: string;
    }
    const staticFilesByArch: Record<string, Record<string, StaticFile | undefined> | undefined>;
  }
}

declare namespace Assets {
  function getTextAsync(path: string): Promise<string>;
  function getBinaryAsync(path: string): Promise<Uint8Array>;
}

declare module 'meteor/meteor' {
  namespace Meteor {
    /** A SockJS connection. It emits `data` for each message. */
    interface StreamSocket extends NodeJS.EventEmitter {
      send(text: string): void;
      close(code: number, reason: string): void;
      _session?: { recv?: { didMessage?(frame: unknown): void } | null };
    }
    const server: {
      method_handlers: Record<string, unknown>;
      stream_server: {
        register(onSocket: (socket: StreamSocket) => void): void;
        server: { options: { faye_server_options: object | null } };
      };
    };
  }
}
