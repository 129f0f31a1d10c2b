// Each comparison gives a sentence for everything that `released` offered and `present` does not. Additions pass.
import { isDeepStrictEqual } from 'node:util';

const LOWER_LIMITS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems', 'minProperties'];
const UPPER_LIMITS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems', 'maxProperties'];
/** Whether one of these is looser than another cannot be told, so a new or changed one counts as narrower. */
const OPAQUE_RULES = ['pattern', 'format', 'multipleOf', 'uniqueItems', 'not', 'if', 'dependentRequired'];
const PARTS = ['items', 'additionalProperties', 'propertyNames'];
const ROLES = ['public', 'none', 'viewer', 'operator', 'editor', 'admin'];

function resolve(value, root) {
  if (!value?.$ref) return value;
  const { $ref, ...rest } = value;
  const names = $ref.split('/').slice(1);
  return resolve({ ...names.reduce((parent, name) => parent[name], root), ...rest }, root);
}

/** The schema that takes what both take, in a list that is empty if there is no such thing. */
function intersect(first, second) {
  const shared = (key) => key in first && key in second;
  if (['type', 'const'].some((key) => shared(key) && first[key] !== second[key])) return [];
  const both = { ...first, ...second };
  for (const key of LOWER_LIMITS.filter(shared)) both[key] = Math.max(first[key], second[key]);
  for (const key of UPPER_LIMITS.filter(shared)) both[key] = Math.min(first[key], second[key]);
  if (shared('required')) both.required = [...new Set([...first.required, ...second.required])];
  if (shared('properties')) {
    both.properties = { ...first.properties };
    for (const [name, field] of Object.entries(second.properties))
      both.properties[name] = { allOf: [first.properties[name] ?? {}, field] };
  }
  return [both];
}

/** A schema as a list of plain ones, each with at most one type or value, so that how it is written does not matter. */
function alternativesOf(schema, root) {
  if (schema === false) return [];
  const { allOf = [], anyOf, oneOf, type, enum: values, ...plain } = resolve(schema, root);
  // The config schema has an `if` and a `then` for each type of monitor or channel, of which one applies.
  const cases = allOf.filter((part) => part.if).map((part) => ({ allOf: [part.if, part.then] }));
  const choices = [
    type && [type].flat().map((each) => ({ type: each })),
    values?.map((each) => ({ const: each })),
    ...[anyOf, oneOf, cases, ...allOf.filter((part) => !part.if).map((part) => [part])]
      .filter((options) => options?.length > 0)
      .map((options) => options.flatMap((option) => alternativesOf(option, root))),
  ];
  return choices
    .filter(Boolean)
    .reduce(
      (sofar, options) => sofar.flatMap((one) => options.flatMap((other) => intersect(one, other))),
      [plain],
    );
}

function takesKindOf(released, present) {
  if ('const' in present) return released.const === present.const;
  const typeOfValue = released.const === null ? 'null' : typeof released.const;
  const type = released.type ?? typeOfValue;
  return !present.type || present.type === type || (type === 'integer' && present.type === 'number');
}

function narrowedLimits(released, present, place) {
  const narrowed = [
    ...LOWER_LIMITS.filter((key) => present[key] > (released[key] ?? -Infinity)),
    ...UPPER_LIMITS.filter((key) => present[key] < (released[key] ?? Infinity)),
    ...OPAQUE_RULES.filter((key) => key in present && !isDeepStrictEqual(present[key], released[key])),
  ];
  const show = (limit) => JSON.stringify(limit) ?? 'none';
  return narrowed.map((key) => `${place}: ${key} was ${show(released[key])}, and is ${show(present[key])}`);
}

function lostFromPlainSchema(released, present, place, roots) {
  const newlyRequired = (present.required ?? []).filter((name) => !released.required?.includes(name));
  const lost = newlyRequired.map((name) => `${place}.${name}: is newly required`);
  if (!('const' in released)) lost.push(...narrowedLimits(released, present, place));
  for (const group of ['properties', 'patternProperties']) {
    for (const [name, field] of Object.entries(released[group] ?? {})) {
      const now = present[group]?.[name];
      lost.push(
        ...(now ? lostFromSchema(field, now, `${place}.${name}`, roots) : [`${place}.${name}: is gone`]),
      );
    }
  }
  // Closing an object that lists its fields takes none of them away.
  const isClosed = (key) => key === 'additionalProperties' && released.properties && !released[key];
  for (const key of PARTS.filter((each) => each in present && !isClosed(each)))
    lost.push(...lostFromSchema(released[key] ?? {}, present[key], `${place}.*`, roots));
  return lost;
}

/** Of two JSON Schemas for input. `roots` are the documents in which each one's `$ref` is looked up. */
export function lostFromSchema(released, present, place, roots = { released, present }) {
  const text = JSON.stringify(released);
  if (text === JSON.stringify(present) && !text.includes('"$ref"')) return [];
  const offered = alternativesOf(present, roots.present);
  const lost = alternativesOf(released, roots.released).flatMap((old) => {
    const [closest] = offered
      .filter((candidate) => takesKindOf(old, candidate))
      .map((candidate) => lostFromPlainSchema(old, candidate, place, roots))
      .sort((first, second) => first.length - second.length);
    return closest ?? [`${place}: no longer takes ${JSON.stringify(old.const) ?? old.type ?? 'any value'}`];
  });
  return [...new Set(lost)];
}

function lostParameters(released = [], present = [], place, roots) {
  const counterpart = (list, { name, in: where }) =>
    list.find((each) => each.name === name && each.in === where);
  const newlyRequired = present.filter((each) => each.required && !counterpart(released, each)?.required);
  return [
    ...newlyRequired.map(({ name }) => `${place} ${name}: is newly required`),
    ...released.flatMap((old) => {
      const [now, own] = [counterpart(present, old), `${place} ${old.name}`];
      return now ? lostFromSchema(old.schema, now.schema, own, roots) : [`${own}: is gone`];
    }),
  ];
}

function lostFromBody(released, present, place, roots) {
  const lost = present?.required && !released?.required ? [`${place}: is newly required`] : [];
  for (const [mediaType, { schema = {} }] of Object.entries(released?.content ?? {})) {
    const now = present?.content[mediaType];
    lost.push(
      ...(now ? lostFromSchema(schema, now.schema ?? {}, place, roots) : [`${place}: takes no ${mediaType}`]),
    );
  }
  return lost;
}

function fieldsOf(schema, root, prefix) {
  return alternativesOf(schema, root).flatMap(({ properties = {}, items }) => [
    ...(items ? fieldsOf(items, root, `${prefix}.*`) : []),
    ...Object.entries(properties).flatMap(([name, field]) => [
      `${prefix}.${name}`,
      ...fieldsOf(field, root, `${prefix}.${name}`),
    ]),
  ]);
}

/** An operation's ways of signing in, and its successful replies with their fields, which the document does not type. */
function featuresOf({ security = [], responses = {} }, root) {
  const successes = Object.entries(responses).filter(([status]) => Number(status) < 400);
  return [
    ...security.flatMap(Object.keys).map((scheme) => `sign-in by ${scheme}`),
    ...successes.flatMap(([status, reply]) => [
      `reply ${status}`,
      ...Object.entries(resolve(reply, root).content ?? {}).flatMap(([mediaType, { schema = {} }]) => [
        `reply as ${mediaType}`,
        ...fieldsOf(schema, root, 'result'),
      ]),
    ]),
  ];
}

function lostFromOperation(released, present, place, roots) {
  if (!present) return [`${place}: is gone`];
  const [was, is] = [released['x-role'], present['x-role']];
  const isAsOpen = was === is || ROLES.slice(0, ROLES.indexOf(was) + 1).includes(is);
  const features = featuresOf(present, roots.present);
  return [
    ...(isAsOpen ? [] : [`${place}: needed the role ${was}, and needs ${is}`]),
    ...lostParameters(released.parameters, present.parameters, place, roots),
    ...lostFromBody(released.requestBody, present.requestBody, `${place} body`, roots),
    ...featuresOf(released, roots.released)
      .filter((feature) => !features.includes(feature))
      .map((feature) => `${place} ${feature}: is gone`),
  ];
}

export function lostFromOpenApi(released, present) {
  return Object.entries(released.paths).flatMap(([path, operations]) =>
    Object.entries(operations).flatMap(([verb, operation]) =>
      lostFromOperation(operation, present.paths[path]?.[verb], `${verb} ${path}`, { released, present }),
    ),
  );
}

/** Of the kinds that `describeCommands` gives to an argument or a flag's value. */
function stillTakes(was = 'none', is) {
  if (is === undefined) return was === 'none';
  if (was === 'none') return is === 'none' || is.startsWith('optional');
  const isNewlyRequired = is.startsWith('required') && !was.startsWith('required');
  return is !== 'none' && !isNewlyRequired && (is.endsWith('list') || !was.endsWith('list'));
}

export function lostFromCommands(released, present) {
  return Object.entries(released).flatMap(([command, old]) => {
    const now = present[command];
    if (!now) return [`${command}: is gone`];
    const lost = [];
    for (let index = 0; index < Math.max(old.arguments.length, now.arguments.length); index++) {
      const [was, is] = [old.arguments[index], now.arguments[index]];
      if (!stillTakes(was, is))
        lost.push(`${command}: argument ${index + 1} was ${was ?? 'none'}, and is ${is ?? 'gone'}`);
    }
    for (const [flag, was] of Object.entries(old.flags)) {
      const is = now.flags[flag];
      if (!is) lost.push(`${command} ${flag}: is gone`);
      else if (is !== was && (was === 'none' || !stillTakes(was, is)))
        lost.push(`${command} ${flag}: its value was ${was}, and is ${is}`);
    }
    return lost;
  });
}

/** Of two answers. An object may gain fields, and a list of documents may gain documents and change its order. */
export function lostFromAnswer(released, present, place) {
  const differs = [`${place}: was ${JSON.stringify(released)}, and is ${JSON.stringify(present)}`];
  if (typeof released !== 'object' || released === null) return released === present ? [] : differs;
  if (typeof present !== 'object' || present === null) return differs;
  if (Array.isArray(released)) {
    if (!Array.isArray(present)) return differs;
    if (released[0]?._id) {
      const counterpart = ({ _id }) => present.find((each) => each._id === _id);
      return released.flatMap((old) => lostFromAnswer(old, counterpart(old), `${place}.${old._id}`));
    }
    if (released.length !== present.length) return differs;
  }
  return Object.entries(released).flatMap(([key, old]) =>
    lostFromAnswer(old, present[key], `${place}.${key}`),
  );
}
