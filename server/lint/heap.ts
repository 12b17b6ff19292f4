import { setFlagsFromString } from 'node:v8';

/** Having seen an index's declarations live long, V8 would put every later tree straight into its old generation. */
export function letTreesDieYoung(): void {
  setFlagsFromString('--no-allocation-site-pretenuring');
}
