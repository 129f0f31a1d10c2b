// The server's API as the browser sees it. Only types cross over.
import { createClient } from 'meteor-rpc';
import type { z } from 'zod';
import type { Api } from '../../features';
import type { Method, Publication } from '../../api/definition';
import type { FieldErrors } from '../../core/errors';

type Client = {
  [Domain in keyof Api]: {
    [Name in keyof Api[Domain]]: Api[Domain][Name] extends Method<infer Schema, infer Result>
      ? (argument: z.input<Schema>) => Promise<Result>
      : never;
  };
};

type PublicationEntry = {
  [Domain in keyof Api]: {
    [Name in keyof Api[Domain] & string]: Api[Domain][Name] extends Publication<infer Schema, infer Document>
      ? { name: `${Domain}.${Name}`; argument: z.input<Schema>; document: Document }
      : never;
  }[keyof Api[Domain] & string];
}[keyof Api];

export type Publications = { [Entry in PublicationEntry as Entry['name']]: Entry };

export type DocumentOf<Name extends keyof Publications> = Publications[Name]['document'];

export const api = createClient<Client>();

export function reasonOf(error: unknown): string {
  const { reason, message } = error as { reason?: string; message?: string };
  return reason ?? message ?? 'Something went wrong';
}

export function fieldErrorsOf(error: unknown): FieldErrors {
  return (error as { details?: FieldErrors } | null)?.details ?? {};
}
