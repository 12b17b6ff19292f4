import { once } from 'node:events';
import net from 'node:net';

/** A server on a free port that only this machine can reach. */
export async function listenOnLoopback(): Promise<{ server: net.Server; port: number }> {
  const server = net.createServer({ noDelay: true }).listen(0, '127.0.0.1');
  // A peer that is killed resets its connection. The `close` that follows is what matters.
  server.on('connection', (socket) => socket.on('error', () => socket.destroy()));
  await once(server, 'listening');
  return { server, port: (server.address() as net.AddressInfo).port };
}

/** Calls back with each whole line. Unlike readline, it splits at line feeds alone, which JSON never holds raw. */
export function onLines(socket: net.Socket, take: (line: string) => void): void {
  let partial = '';
  socket.setEncoding('utf8').on('data', (text: string) => {
    const lines = text.split('\n');
    lines[0] = partial + lines[0];
    partial = lines.pop() ?? '';
    lines.forEach((line) => take(line));
  });
}
