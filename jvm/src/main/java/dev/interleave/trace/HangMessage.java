package dev.interleave.trace;

import dev.interleave.engine.Ending;
import dev.interleave.result.Frame;
import dev.interleave.result.StuckThread;
import java.util.List;
import java.util.stream.Collectors;

/** The one-line message of a deadlock or livelock, which has no exception to take one from. */
final class HangMessage {

  private static final int MAX_THREADS = 4;

  private HangMessage() {}

  static String of(Ending ending, List<StuckThread> threads, List<String> cycle) {
    List<StuckThread> central = threads
      .stream()
      .filter(thread -> isCentral(thread, cycle))
      .toList();
    List<StuckThread> named = central.isEmpty() ? threads : central;
    String opening = switch (ending.type()) {
      case DEADLOCK -> cycle != null ? "Deadlock: " : "No thread can run: ";
      case LIVELOCK -> "Livelock: ";
      default -> "The run went on a thousand times longer than any other: ";
    };
    String message =
      opening + named.stream().limit(MAX_THREADS).map(HangMessage::describe).collect(Collectors.joining("; "));
    if (named.size() > MAX_THREADS) message += "; and " + (named.size() - MAX_THREADS) + " more threads";
    Throwable unread = ending.thrown();
    return unread == null ? message : message + ". Before that, a task failed and nobody read its future: " + unread;
  }

  /** Idle workers and threads that only wait for the others are not the story. */
  static boolean isCentral(StuckThread thread, List<String> cycle) {
    if (cycle != null) return cycle.contains(thread.thread());
    return !thread.state().equals("join") && thread.stack().stream().anyMatch(Frame::project);
  }

  private static String describe(StuckThread thread) {
    String awaited = thread.waitsFor() == null ? "another thread" : thread.waitsFor();
    return (
      thread.thread() +
      " " +
      switch (thread.state()) {
        case "lock" -> "waits for " + awaited + (thread.heldBy() == null ? "" : ", held by " + thread.heldBy());
        case "class-init" -> "waits for class " + awaited + ", which " + thread.heldBy() + " is initialising";
        case "signal" -> "waits for a signal on " + awaited;
        case "join" -> "waits for " + awaited + " to end";
        case "spinning" -> "spins on a condition that no other thread will change";
        case "sleep" -> "sleeps";
        case "running" -> "keeps running";
        default -> "waits for " + awaited;
      }
    );
  }
}
