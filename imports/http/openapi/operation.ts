// The part of OpenAPI 3.1 that Perseid uses, and the one way in which a route becomes an operation.
import { ERROR_STATUS, type ErrorCode } from '../../core/errors';
import type { Role } from '../../core/roles';
import { membersOf, reference, type Schema } from './json-schema';

type Content = Record<string, { schema?: Schema }>;

export interface Reply {
  description: string;
  content?: Content;
}

interface Parameter {
  name: string;
  in: 'path' | 'query';
  required: boolean;
  schema: Schema;
}

export interface Operation {
  operationId: string;
  tags: [string];
  summary: string;
  description: string;
  'x-role': Role | 'public';
  security: Record<string, string[]>[];
  parameters: Parameter[];
  requestBody?: { required: boolean; content: Content };
  responses: Record<string, Reply | { $ref: string }>;
}

export interface Route {
  verb: 'get' | 'post' | 'put' | 'delete';
  path: string;
  name: string;
  tag: string;
  summary: string;
  notes?: string[];
  role: Role | 'public';
  /** Schemes beside, or for a public route in place of, the Bearer token. */
  schemes?: string[];
  /** The members that the path names are its parameters, and the others are those of the query. */
  parameters?: Schema;
  body?: Operation['requestBody'];
  replies: Record<number, Reply>;
  errors?: ErrorCode[];
}

const ERRORS: Record<ErrorCode, string> = {
  invalid: 'A wrong argument. `details` has a message for each wrong field',
  unauthorized: 'No valid token, or a wrong password',
  forbidden: 'The role is too low, or an API token cannot do this',
  'not-found': 'No such name or id',
  conflict: 'It clashes with what is stored',
  'too-large': 'A limit on a size or a count',
  'too-many-requests': 'A limit on a rate. `reason` says how long to wait',
  internal: 'A fault in Perseid. The server’s log has the cause',
  unavailable: 'The database cannot be reached',
};

/** What anything behind the gate can answer, whoever calls. */
export const GATE_ERRORS: ErrorCode[] = ['invalid', 'too-many-requests', 'internal', 'unavailable'];

export function json(schema: Schema): Content {
  return { 'application/json': { schema } };
}

export function errorResponses(): Record<string, Reply> {
  return Object.fromEntries(
    Object.entries(ERRORS).map(([code, description]) => [
      code,
      { description, content: json(reference('Error')) },
    ]),
  );
}

function parametersOf({ path, parameters = {} }: Route): Parameter[] {
  const inPath = [...path.matchAll(/\{(\w+)\}/g)].map(([, name = '']) => name);
  const unnamed = inPath.map((name): [string, Schema] => [name, { type: 'string' }]);
  return [...new Map([...unnamed, ...membersOf(parameters)])].map(([name, schema]) => ({
    name,
    in: inPath.includes(name) ? 'path' : 'query',
    required: inPath.includes(name) || (parameters.required?.includes(name) ?? false),
    schema,
  }));
}

export function operationOf(route: Route): Operation {
  const { name, tag, summary, notes = [], role, schemes = [], body, replies, errors = [] } = route;
  const isPublic = role === 'public';
  const codes: ErrorCode[] = isPublic ? errors : [...errors, 'unauthorized', 'forbidden'];
  const accepted = (isPublic ? schemes : ['token', ...schemes]).map((scheme) => ({ [scheme]: [] }));
  return {
    operationId: name,
    tags: [tag],
    summary,
    description: [isPublic ? 'Needs no sign-in.' : `Needs the role ${role}.`, ...notes].join(' '),
    'x-role': role,
    // An empty requirement says that the others are optional.
    security: isPublic && accepted.length > 0 ? [{}, ...accepted] : accepted,
    parameters: parametersOf(route),
    requestBody: body,
    responses: {
      ...Object.fromEntries(
        codes.map((code) => [ERROR_STATUS[code], { $ref: `#/components/responses/${code}` }]),
      ),
      ...replies,
    },
  };
}
