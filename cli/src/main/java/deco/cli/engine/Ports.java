package deco.cli.engine;

import deco.core.BadInputException;
import deco.core.input.Texts;
import deco.core.settings.Value;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds and checks ports to listen on. */
public final class Ports {
  static final String LOOPBACK = "127.0.0.1";

  private static final Pattern ADDRESS = Pattern.compile("(?:(.+):)?(\\d{1,5})");

  private Ports() {}

  /** Returns a port of loopback that is free just now. */
  public static int free() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  /** Reads {@code [HOST:]PORT}. */
  public static InetSocketAddress parse(Value value) {
    Matcher parts = ADDRESS.matcher(value.text());
    if (!parts.matches()
        || Integer.parseInt(parts.group(2)) > 65535
        || Integer.parseInt(parts.group(2)) == 0) {
      throw value.refusal("expected a port from 1 to 65535, or host:port.");
    }
    return new InetSocketAddress(
        Objects.requireNonNullElse(parts.group(1), LOOPBACK), Integer.parseInt(parts.group(2)));
  }

  /** Returns the address, or refuses the setting if it cannot be listened on. */
  public static InetSocketAddress requireFree(InetSocketAddress address, String setting) {
    try (ServerSocket socket = new ServerSocket()) {
      socket.setReuseAddress(true);
      socket.bind(address);
      return address;
    } catch (IOException e) {
      throw new BadInputException(
          "Cannot listen on "
              + Texts.plain(address.getHostString())
              + ":"
              + address.getPort()
              + ": "
              + e.getMessage()
              + ". Choose another --"
              + setting
              + ".",
          e);
    }
  }
}
