import { setFlagsFromString } from 'node:v8';

/** Having seen an index's declarations live long, V8 would put every later tree straight into its old generation. */
export function letTreesDieYoung(): void {
  setFlagsFromString('--no-allocation-site-pretenuring');
}

/**
 * For when no core is free for V8's own threads. Its optimiser would take a third of all the time, on the many functions
 * that are only warm. Later versions have a quicker one for those, and complain of flags that they lack.
 */
export function spareHelperThreads(): void {
  if (!process.versions.v8.startsWith('11.3.')) return;
  setFlagsFromString('--interrupt-budget=500000');
  setFlagsFromString('--max-inlined-bytecode-size=100');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=200');
  setFlagsFromString('--no-parallel-scavenge');
  // The index only grows, so collecting it while it is built frees nothing.
  setFlagsFromString('--initial-old-space-size=300');
}
