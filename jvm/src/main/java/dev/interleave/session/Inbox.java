package dev.interleave.session;

import dev.interleave.protocol.Channel;
import dev.interleave.protocol.Command;
import java.io.IOException;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;

/** Listens to the client whatever the tests are doing, and ends the JVM as soon as the client has gone. */
final class Inbox implements Runnable {

  final AtomicBoolean isCancelled = new AtomicBoolean();

  private final Channel channel;
  private final BlockingQueue<Command> commands = new LinkedBlockingQueue<>();

  Inbox(Channel channel) {
    this.channel = channel;
  }

  /** The thread is in the system's group, where a test that counts or interrupts its threads does not look. */
  void start() {
    Thread thread = new Thread(Thread.currentThread().getThreadGroup().getParent(), this, "interleave-client");
    thread.setDaemon(true);
    thread.start();
  }

  Command take() throws InterruptedException {
    return commands.take();
  }

  @Override
  public void run() {
    try {
      for (Command command = channel.receive(); command != null; command = channel.receive()) {
        isCancelled.set(command instanceof Command.Cancel);
        if (!isCancelled.get()) commands.add(command);
      }
    } catch (IOException connectionReset) {
      // The client has gone, less politely.
    } finally {
      halt();
    }
  }

  /** A thousand runs may have left a thousand shutdown hooks, and one that waits for a stopped thread never ends. */
  private static void halt() {
    try {
      ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly);
    } finally {
      Runtime.getRuntime().halt(0);
    }
  }
}
