/** The part of a logger that the layers below the server's start-up use. */
export type Log = Record<'debug' | 'info' | 'warn' | 'error', (details: object, message: string) => void>;
