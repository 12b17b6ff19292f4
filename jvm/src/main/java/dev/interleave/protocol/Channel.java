package dev.interleave.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.grack.nanojson.JsonObject;
import com.grack.nanojson.JsonParser;
import com.grack.nanojson.JsonParserException;
import com.grack.nanojson.JsonWriter;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;

/** Lines of JSON over a loopback socket, which nothing that a test prints can disturb. */
public final class Channel {

  private final BufferedReader in;
  private final OutputStream out;

  /** The token tells the client that this is the JVM that it started. */
  public Channel(int port, String token) throws IOException {
    Socket socket = new Socket(Proxy.NO_PROXY);
    socket.setTcpNoDelay(true);
    socket.connect(new InetSocketAddress(InetAddress.getByAddress(new byte[] { 127, 0, 0, 1 }), port));
    in = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
    out = socket.getOutputStream();
    send(new Event.Hello(Event.VERSION, token));
  }

  /** Null when the client has gone. */
  public Command receive() throws IOException {
    String line = in.readLine();
    if (line == null) return null;
    try {
      JsonObject object = JsonParser.object().from(line);
      for (Class<?> type : Command.class.getPermittedSubclasses()) {
        if (tagOf(type).equals(object.getString("type"))) return (Command) Records.fromJson(object, type);
      }
      return new Command.Malformed("its type is unknown");
    } catch (JsonParserException | IllegalArgumentException e) {
      return new Command.Malformed(e.getMessage());
    }
  }

  public synchronized void send(Event event) {
    JsonObject object = Records.toJson((Record) event);
    object.put("type", tagOf(event.getClass()));
    try {
      out.write((JsonWriter.string(object) + "\n").getBytes(UTF_8));
    } catch (IOException clientHasGone) {
      // The thread that receives learns of it too, and ends the JVM.
    }
  }

  private static String tagOf(Class<?> type) {
    String name = type.getSimpleName();
    return Character.toLowerCase(name.charAt(0)) + name.substring(1);
  }
}
