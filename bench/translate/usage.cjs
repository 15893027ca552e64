// Loaded into the measured process: reports its resource usage on descriptor 3 as it exits.
if (process.getBuiltinModule('node:worker_threads').isMainThread) {
  const { writeSync } = process.getBuiltinModule('node:fs');
  process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())));
}
