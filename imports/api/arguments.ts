import { z } from 'zod';
import { Refusal } from '../core/errors';
import { id, wholeNumber } from '../core/values';

export const nothing = z.strictObject({});

export const byId = z.strictObject({ _id: id });

/** A list cuts a larger `limit` down to this, and does not refuse it. */
export const MAX_ROWS = 200;

export const paging = {
  skip: wholeNumber(0, 1_000_000).default(0),
  limit: wholeNumber(1, Number.MAX_SAFE_INTEGER).default(50),
};

/** In an update, a field that is left out is kept, and a null clears it. */
export type Changes<Input> = { [Name in keyof Input]?: Input[Name] | null };

/** Checks the fields in `shape`. The others, which callers see as `Input`, go on to the strict schema of their type. */
export function withFieldsOf<Input>() {
  return <Shape extends z.ZodRawShape>(
    shape: Shape,
  ): z.ZodType<z.output<z.ZodObject<Shape>> & Record<string, unknown>, z.input<z.ZodObject<Shape>> & Input> =>
    z.looseObject(shape) as never;
}

export function found<Value>(value: Value | null | undefined, what: string): Value {
  if (value === null || value === undefined) throw new Refusal('not-found', `There is no such ${what}`);
  return value;
}

export function withChanges(stored: object, changes: object): Record<string, unknown> {
  return Object.fromEntries(Object.entries({ ...stored, ...changes }).filter(([, value]) => value !== null));
}
