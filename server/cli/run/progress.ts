import { oneLine } from './fit';

const FRAMES = '|/-\\';
const FRAME_MILLIS = 120;
const CLEAR_LINE = '\r\u001b[K';

/** One line that is drawn again and again. Where there is no terminal, it draws nothing. */
export class Progress {
  private text = '';
  private frame = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly terminal: NodeJS.WriteStream) {}

  show(text: string): void {
    if (!this.terminal.isTTY || process.env.TERM === 'dumb') return;
    this.text = text;
    this.timer ??= setInterval(() => this.draw(), FRAME_MILLIS).unref();
  }

  /** Writes text that stays, with the line out of its way. */
  print(stream: NodeJS.WriteStream, text: string): void {
    this.end();
    stream.write(text);
  }

  end(): void {
    if (!this.timer) return;
    clearInterval(this.timer);
    this.timer = undefined;
    this.terminal.write(CLEAR_LINE);
  }

  private draw(): void {
    const frame = FRAMES[this.frame++ % FRAMES.length];
    this.terminal.write(`${CLEAR_LINE}${frame} ${oneLine(this.text, (this.terminal.columns || 80) - 3)}`);
  }
}
