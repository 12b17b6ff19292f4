package dev.interleave.session;

import dev.interleave.api.SetupProblem;
import dev.interleave.protocol.Channel;
import dev.interleave.protocol.Command;
import dev.interleave.protocol.Event;
import java.io.PrintWriter;
import java.io.StringWriter;

/** Carries out the client's commands, one after another, for as long as the JVM lives. */
public final class Session {

  private static final int OUTPUT_HALF_BYTES = 16 * 1024;

  private final Channel channel;
  private final Preloader preloader;
  private final Inbox inbox;
  private final OutputBuffer output = new OutputBuffer(OUTPUT_HALF_BYTES);
  private Command.Open opened;
  private Workbench workbench;

  public Session(Channel channel, Preloader preloader) {
    this.preloader = preloader;
    this.channel = channel;
    inbox = new Inbox(channel);
  }

  public void serve() {
    System.setOut(new CapturingStream(output));
    System.setErr(new CapturingStream(output));
    inbox.start();
    while (true) {
      try {
        carryOut(inbox.take());
      } catch (InterruptedException byATest) {
        // A test may interrupt every thread that it can find.
      } catch (SetupProblem problem) {
        channel.send(new Event.Problem(problem.getMessage(), problem.remedy()));
      } catch (RuntimeException | Error fault) {
        StringWriter stack = new StringWriter();
        fault.printStackTrace(new PrintWriter(stack));
        channel.send(new Event.Crashed(fault.toString(), stack.toString()));
      }
    }
  }

  private void carryOut(Command command) throws InterruptedException {
    // No thread but the test's may be at work while it runs.
    if (command instanceof Command.Explore || command instanceof Command.Replay) preloader.join();
    if (command instanceof Command.Open open) opened = open;
    else if (command instanceof Command.Discover discover) channel.send(workbench().discover(discover.selectors()));
    else if (command instanceof Command.Explore explore) channel.send(workbench().explore(explore));
    else if (command instanceof Command.Replay replay) channel.send(workbench().replay(replay));
    else if (command instanceof Command.Stress stress) channel.send(workbench().stress(stress));
    else if (command instanceof Command.Malformed malformed) {
      throw new SetupProblem(
        "The runner cannot read what it was asked to do: " + malformed.problem() + ".",
        "Check the options. If this is a replay, its file is damaged: explore the test again to get a new one."
      );
    }
  }

  /** Made on first use, so that whatever goes wrong is the answer to a command that has one. */
  private Workbench workbench() {
    if (workbench == null) workbench = new Workbench(opened, channel, output, inbox.isCancelled);
    return workbench;
  }
}
