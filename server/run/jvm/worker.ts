import { UserError } from '../../errors';
import type { Jvm, Lost } from './jvm';
import type { Launch } from './launch';
import type { Answer, Notice, Progress, Request } from './protocol';
import { acquireJvm } from './spare';

/** How long a cancelled test has to end its run and report. */
const CANCEL_MILLIS = 500;

export interface Asking {
  patienceMillis: number;
  signal: AbortSignal;
  onProgress?(progress: Progress): void;
}

/** A JVM with the project open, which is replaced when it is lost or spoiled. */
export class Worker {
  private jvm?: Jvm;

  constructor(
    private launch: Launch,
    private readonly open: Notice,
    private readonly onLog?: (text: string) => void,
  ) {}

  /** Rejects if no JVM can be started. */
  async ask(request: Request, asking: Asking): Promise<Answer | Lost> {
    const { patienceMillis, signal, onProgress } = asking;
    const jvm = await this.ready();
    let deadline: NodeJS.Timeout | undefined;
    const cancel = () => {
      jvm.tell({ type: 'cancel' });
      deadline = setTimeout(() => void jvm.kill(), CANCEL_MILLIS);
    };
    const asked = jvm.ask(request, patienceMillis, onProgress);
    if (signal.aborted) cancel();
    signal.addEventListener('abort', cancel);
    const answer = await asked;
    signal.removeEventListener('abort', cancel);
    clearTimeout(deadline);
    if (answer.type === 'crashed' || (answer.type === 'ended' && answer.spoiled)) await jvm.kill();
    if (answer.type !== 'lost' || answer.started || signal.aborted) return answer;
    if (!this.launch.fallback) throw notStarted(answer);
    this.launch = this.launch.fallback;
    return this.ask(request, asking);
  }

  async stop(): Promise<void> {
    await this.jvm?.kill();
  }

  private async ready(): Promise<Jvm> {
    if (this.jvm?.isAlive) return this.jvm;
    this.jvm = await acquireJvm(this.launch, this.onLog);
    this.jvm.onLog = this.onLog;
    this.jvm.tell(this.open);
    return this.jvm;
  }
}

function notStarted({ how, log }: Lost): UserError {
  return new UserError(
    `The JVM ${how} before any test ran.${log && `\n${log}`}`,
    "Check the JDK, and the JVM arguments in the settings, in the build's test configuration and in JAVA_TOOL_OPTIONS.",
  );
}
