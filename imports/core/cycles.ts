/** A way from `start` back to itself along `next`, if there is one: [start, …, start]. */
export function findCycle(start: string, next: (node: string) => readonly string[]): string[] | undefined {
  const cameFrom = new Map<string, string>();
  const queue = [start];
  for (const node of queue) {
    for (const neighbour of next(node)) {
      if (cameFrom.has(neighbour)) continue;
      cameFrom.set(neighbour, node);
      queue.push(neighbour);
    }
    if (cameFrom.has(start)) break;
  }
  if (!cameFrom.has(start)) return undefined;
  const path = [start];
  do path.unshift(cameFrom.get(path[0] ?? start) ?? start);
  while (path[0] !== start);
  return path;
}
