/** Cleaning up that must happen even if this process exits early or is interrupted. */

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const pending = new Set<() => void>();

/** The latest first, so that children are gone before their directories. */
function cleanUp(): void {
  for (const action of [...pending].reverse()) action();
  pending.clear();
  listen('off');
}

function onSignal(signal: NodeJS.Signals): void {
  cleanUp();
  // Unless the host program handles the signal itself, let it take its usual course.
  if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
}

function listen(how: 'on' | 'off'): void {
  process[how]('exit', cleanUp);
  for (const signal of SIGNALS) process[how](signal, onSignal);
}

/** Gives a function that withdraws the action. */
export function atExit(action: () => void): () => void {
  if (pending.size === 0) listen('on');
  pending.add(action);
  return () => {
    if (pending.delete(action) && pending.size === 0) listen('off');
  };
}
