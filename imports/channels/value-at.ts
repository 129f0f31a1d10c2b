function memberOf(value: unknown, name: string): unknown {
  const exists = typeof value === 'object' && value !== null && Object.hasOwn(value, name);
  return exists ? (value as Record<string, unknown>)[name] : undefined;
}

/** The value at a dotted path, or nothing if any step of it is missing. */
export function valueAt(root: unknown, path: string): unknown {
  return path.split('.').reduce(memberOf, root);
}
