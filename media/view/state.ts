import type { RunResult } from '../../server/run/result';
import { stepsOf } from '../explain/wording';
import type { Host } from '../host';
import { type Filter, NO_FILTER } from '../trace/rows';

const STATE_VERSION = 1;

export interface TimelineState {
  filter: Filter;
  /** The key of the selected row. */
  selected?: string;
  scroll?: { top: number; left: number };
}

interface Saved extends TimelineState {
  version: typeof STATE_VERSION;
  fingerprint: string;
  testId?: string;
}

/** Where the user is in a result. It outlives a reload, and starts afresh for any other result. */
export class ViewState {
  private saved: Saved;

  constructor(
    private readonly host: Host,
    result: RunResult,
  ) {
    const fingerprint = fingerprintOf(result);
    const stored = host.load() as Saved | null | undefined;
    const fits = stored?.version === STATE_VERSION && stored.fingerprint === fingerprint;
    this.saved = fits ? stored : { version: STATE_VERSION, fingerprint, filter: NO_FILTER };
  }

  get current(): Readonly<Saved> {
    return this.saved;
  }

  update(change: Partial<TimelineState>): void {
    this.saved = { ...this.saved, ...change };
    this.host.save(this.saved);
  }

  chooseTest(testId: string): void {
    if (testId !== this.saved.testId) {
      this.saved = { version: STATE_VERSION, fingerprint: this.saved.fingerprint, testId, filter: NO_FILTER };
    }
    this.host.save(this.saved);
  }
}

function fingerprintOf({ tests }: RunResult): string {
  const facts = JSON.stringify(
    tests.map((test) => [test.id, test.verdict, test.runs, test.millis, stepsOf(test).length]),
  );
  let hash = 0;
  for (let index = 0; index < facts.length; index++) hash = (Math.imul(hash, 31) + facts.charCodeAt(index)) | 0;
  return `${facts.length}:${hash}`;
}
