import fs from 'node:fs';

/** npm runs a script through a shell, which may stay between the two. Only Linux shows a process's grandparent. */
function ancestors() {
  try {
    const [, name, grandparent] =
      /\((.*)\) \S+ (\d+)/.exec(fs.readFileSync(`/proc/${process.ppid}/stat`, 'utf8')) ?? [];
    return name?.endsWith('sh') ? `${process.ppid} ${grandparent}` : String(process.ppid);
  } catch {
    return String(process.ppid);
  }
}

/** A signal to `npm start` may end npm or its shell without reaching us. Then we stop as if it had. */
export function stopWithNpm() {
  if (!process.env.npm_lifecycle_event) return;
  const atStart = ancestors();
  const timer = setInterval(() => {
    // A read that fails, for want of descriptors, gives less than at the start but nothing different.
    if (`${atStart} `.startsWith(`${ancestors()} `)) return;
    clearInterval(timer);
    process.kill(process.pid, 'SIGTERM');
  }, 250).unref();
}
