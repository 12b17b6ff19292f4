package dev.interleave;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.interleave.image.Preparation;
import dev.interleave.instrument.JdkPatch;
import dev.interleave.loading.SystemLoader;
import dev.interleave.protocol.Channel;
import dev.interleave.session.Preloader;
import dev.interleave.session.Session;
import java.io.IOException;
import java.nio.file.Path;

/** The runner's commands, which server/run/jvm/ starts. */
public final class Main {

  private Main() {}

  public static void main(String[] args) throws IOException {
    switch (String.join(" ", args)) {
      case "serve" -> serve();
      case "prepare" -> Preparation.writePatch(Path.of("").toAbsolutePath());
      case "image" -> Preparation.writeImage(Path.of("").toAbsolutePath());
      default -> {
        System.err.println("This is Interleave's runner. The interleave command and the editor extension start it.");
        System.exit(2);
      }
    }
  }

  /** The client's port and token come on stdin, because other users can read a command line. */
  private static void serve() throws IOException {
    if (JdkPatch.isInUse()) SystemLoader.takeOver();
    Preloader preloader = new Preloader();
    preloader.start();
    String[] portAndToken = new String(System.in.readAllBytes(), UTF_8).split(" ");
    new Session(new Channel(Integer.parseInt(portAndToken[0]), portAndToken[1]), preloader).serve();
  }
}
