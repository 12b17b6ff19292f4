// One runner process, and the connection to it.

import { spawn, type ChildProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import type net from 'node:net';
import path from 'node:path';
import { removeFolder, scratchFolder } from '../cache/entries';
import { killTree } from '../processes';
import { argumentFile, type Launch } from './launch';
import { listenOnLoopback, onLines } from './loopback';
import { PROTOCOL_VERSION, type Answer, type Event, type Notice, type Progress, type Request } from './protocol';

/** The JVM ended, or was ended, before it answered. */
export interface Lost {
  type: 'lost';
  /** Completes "The JVM …". */
  how: string;
  /** The last of what it wrote to its own stdout and stderr. */
  log: string;
  /** The runner had connected. */
  started: boolean;
}

/** Windows allows a command line of 32,767 characters. */
const LONGEST_COMMAND = 24_000;
const LOG_KEPT = 2000;
const LOG_PASSED_ON = 256 * 1024;
const LONGEST_TIMER = 2 ** 31 - 1;
const DRAIN_MILLIS = 200;
const HARMLESS_WARNINGS =
  /^.*(Archived non-system classes are disabled|Sharing is only supported for boot loader).*\n/gm;

const living = new Set<Jvm>();
process.on('exit', () => living.forEach((jvm) => void jvm.kill()));

export class Jvm {
  onLog?: (text: string) => void;
  private readonly exited: Promise<Lost>;
  private socket?: net.Socket;
  private unsent: string[] = [];
  private onEvent?: (event: Answer | Progress) => void;
  private killedBecause?: string;
  private log = '';
  private logSize = 0;

  /** Resolves once the process exists. Commands may be sent at once, and wait for it to connect. */
  static async start(launch: Launch): Promise<Jvm> {
    const { server, port } = await listenOnLoopback();
    try {
      const { args, cleanUp } = commandLine(launch);
      const child = spawn(launch.java, args, {
        cwd: launch.cwd,
        env: { ...process.env, ...launch.env },
        // In a group of its own it does not get the terminal's Ctrl-C, and can be ended with all that it started.
        detached: process.platform !== 'win32',
        windowsHide: true,
      });
      child.on('exit', cleanUp).on('error', cleanUp);
      return new Jvm(child, server, port);
    } catch (error) {
      server.close();
      throw error;
    }
  }

  private constructor(
    private readonly child: ChildProcess,
    private readonly server: net.Server,
    port: number,
  ) {
    const token = randomUUID();
    living.add(this);
    server.on('connection', (socket) => this.greet(socket, token));
    child.stdin?.on('error', () => child.stdin?.destroy()).end(`${port} ${token}`);
    for (const stream of [child.stdout, child.stderr])
      stream?.setEncoding('utf8').on('data', (text: string) => this.record(text));
    this.exited = this.awaitExit();
  }

  get isAlive(): boolean {
    return living.has(this) && this.killedBecause === undefined;
  }

  tell(command: Notice | Request): void {
    const line = `${JSON.stringify(command)}\n`;
    if (this.socket) this.socket.write(line);
    else this.unsent.push(line);
  }

  /** A JVM that sends nothing for `patienceMillis` is killed. */
  async ask(
    request: Request,
    patienceMillis: number,
    onProgress?: (progress: Progress) => void,
  ): Promise<Answer | Lost> {
    const giveUp = () => void this.kill(`did not answer for ${Math.round(patienceMillis / 1000)} s and was stopped`);
    const timer = setTimeout(giveUp, Math.min(patienceMillis, LONGEST_TIMER));
    const answered = new Promise<Answer>((resolve) => {
      this.onEvent = (event) => {
        timer.refresh();
        if (event.type === 'progress') onProgress?.(event);
        else resolve(event);
      };
    });
    this.tell(request);
    try {
      return await Promise.race([answered, this.exited]);
    } finally {
      clearTimeout(timer);
      this.onEvent = undefined;
    }
  }

  /** Resolves when the process is gone. */
  async kill(because = 'was stopped'): Promise<void> {
    if (this.isAlive) {
      this.killedBecause = because;
      killTree(this.child.pid ?? 0);
    }
    await this.exited;
  }

  /** Any program on this machine can connect, but only the JVM knows the token. */
  private greet(socket: net.Socket, token: string): void {
    socket.unref();
    onLines(socket, (line) => {
      const event = parseEvent(line);
      if (socket === this.socket) {
        if (!event || event.type === 'hello') void this.kill('sent something unreadable and was stopped');
        else this.onEvent?.(event);
      } else if (this.socket || event?.type !== 'hello' || event.token !== token) {
        socket.destroy();
      } else if (event.version !== PROTOCOL_VERSION) {
        void this.kill('runs the runner of another version of Interleave');
      } else {
        this.socket = socket;
        this.server.close();
        socket.write(this.unsent.splice(0).join(''));
      }
    });
  }

  private record(raw: string): void {
    const text = raw.replace(HARMLESS_WARNINGS, '');
    this.log = (this.log + text).slice(-LOG_KEPT);
    this.logSize += text.length;
    if (text && this.logSize <= LOG_PASSED_ON) this.onLog?.(text);
  }

  private async awaitExit(): Promise<Lost> {
    const { child } = this;
    const closed = new Promise((resolve) => child.on('close', resolve));
    const how = await new Promise<string>((resolve) => {
      child.on('error', (error) => resolve(`could not be started (${error.message})`));
      child.on('exit', (status, signal) => resolve(signal ? `was killed (${signal})` : `exited with status ${status}`));
    });
    living.delete(this);
    // What the test started may outlive the JVM. On Windows the id may already be another process's.
    if (process.platform !== 'win32' && this.killedBecause === undefined) killTree(child.pid ?? 0);
    await Promise.race([closed, new Promise((resolve) => setTimeout(resolve, DRAIN_MILLIS).unref())]);
    child.stdio.forEach((stream) => stream?.destroy());
    this.server.close();
    this.socket?.destroy();
    return { type: 'lost', how: this.killedBecause ?? how, log: this.log.trim(), started: this.socket !== undefined };
  }
}

function commandLine({ options, jar }: Launch): { args: string[]; cleanUp: () => void } {
  const main = ['-cp', jar, 'dev.interleave.Main', 'serve'];
  if (options.join(' ').length <= LONGEST_COMMAND) return { args: [...options, ...main], cleanUp: () => undefined };
  const folder = scratchFolder();
  const file = path.join(folder, 'options.txt');
  fs.writeFileSync(file, argumentFile(options));
  return { args: [`@${file}`, ...main], cleanUp: () => removeFolder(folder) };
}

function parseEvent(line: string): Event | undefined {
  try {
    return (JSON.parse(line) as Event | null) ?? undefined;
  } catch {
    return undefined;
  }
}
