package dev.interleave;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.interleave.instrument.JdkPatch;
import dev.interleave.protocol.Channel;
import dev.interleave.session.Preloader;
import dev.interleave.session.Session;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The runner's two commands, which server/run/jvm/ starts. */
public final class Main {

  private Main() {}

  public static void main(String[] args) throws IOException {
    switch (String.join(" ", args)) {
      case "serve" -> serve();
      case "prepare" -> prepare(Path.of("").toAbsolutePath());
      default -> {
        System.err.println("This is Interleave's runner. The interleave command and the editor extension start it.");
        System.exit(2);
      }
    }
  }

  /** The client's port and token come on stdin, because other users can read a command line. */
  private static void serve() throws IOException {
    Preloader preloader = new Preloader();
    preloader.start();
    String[] portAndToken = new String(System.in.readAllBytes(), UTF_8).split(" ");
    new Session(new Channel(Integer.parseInt(portAndToken[0]), portAndToken[1]), preloader).serve();
  }

  /** Writes the patch for this JDK, and the options that apply it, with a mark for the folder, which will be moved. */
  private static void prepare(Path folder) throws IOException {
    Path patch = Files.createDirectories(folder.resolve("patch"));
    try {
      JdkPatch.write(patch);
      String options = String.join("\n", JdkPatch.jvmOptions(patch));
      Files.writeString(folder.resolve("options.txt"), options.replace(folder.toString(), "<folder>"));
    } catch (UnsupportedOperationException e) {
      Files.writeString(folder.resolve("unsupported.txt"), String.valueOf(e.getMessage()));
    }
  }
}
