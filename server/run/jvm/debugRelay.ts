// A JVM that listened for a debugger itself would stay suspended for ever if this process were killed. So it
// connects here, the debugger does too, and the JVM goes on, to its end, when either connection drops.

import type net from 'node:net';
import { listenOnLoopback } from './loopback';

export interface DebugRelay {
  jvmOption: string;
  close(): void;
}

/** `onPort` is called when the JVM is ready for a debugger. */
export async function openDebugRelay(onPort: (port: number) => void): Promise<DebugRelay> {
  const [forJvm, forDebugger] = await Promise.all([listenOnLoopback(), listenOnLoopback()]);
  const sockets: net.Socket[] = [];
  forJvm.server.once('connection', (jvm) => {
    forJvm.server.close();
    sockets.push(jvm);
    forDebugger.server.once('connection', (debug) => {
      forDebugger.server.close();
      sockets.push(debug);
      jvm.pipe(debug).on('close', () => jvm.destroy());
      debug.pipe(jvm).on('close', () => debug.destroy());
    });
    onPort(forDebugger.port);
  });
  return {
    jvmOption: `-agentlib:jdwp=transport=dt_socket,server=n,suspend=y,address=127.0.0.1:${forJvm.port}`,
    close() {
      forJvm.server.close();
      forDebugger.server.close();
      sockets.forEach((socket) => socket.destroy());
    },
  };
}
