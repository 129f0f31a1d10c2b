import { invalid } from './errors';

export type Variables = Record<string, string | undefined>;

/** Replaces `${NAME}` in every text. `$${NAME}` stays as `${NAME}`. */
export function expand(value: unknown, variables: Variables, path: string[] = []): unknown {
  if (typeof value === 'string') {
    return value.replace(/\$(\$?)\{([A-Za-z_]\w*)\}/g, (whole, escaped: string, name: string) => {
      const found = escaped ? whole.slice(1) : Object.hasOwn(variables, name) && variables[name];
      if (typeof found !== 'string')
        throw invalid({ [path.join('.')]: `The environment variable ${name} is not set` });
      return found;
    });
  }
  if (typeof value !== 'object' || value === null || path.length > 20) return value;
  if (Array.isArray(value))
    return value.map((entry: unknown, index) => expand(entry, variables, [...path, String(index)]));
  return Object.fromEntries(
    Object.entries(value).map(([name, entry]) => [name, expand(entry, variables, [...path, name])]),
  );
}
