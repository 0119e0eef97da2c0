package deco.cli.engine;

import deco.core.BadInputException;
import deco.core.input.Texts;
import deco.core.input.Value;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads and opens ports to listen on. */
public final class Ports {
  static final String LOOPBACK = "127.0.0.1";

  private static final Pattern ADDRESS = Pattern.compile("(?:(.+):)?(\\d{1,5})");

  private Ports() {}

  /** Reads {@code [HOST:]PORT}. */
  public static InetSocketAddress parse(Value value) {
    return parse(value, 1);
  }

  /** Reads {@code [HOST:]PORT}, where port 0 leaves the choice to the system. */
  public static InetSocketAddress parseOrAny(Value value) {
    return parse(value, 0);
  }

  private static InetSocketAddress parse(Value value, int lowest) {
    Matcher parts = ADDRESS.matcher(value.text());
    int port = parts.matches() ? Integer.parseInt(parts.group(2)) : -1;
    if (port < lowest || port > 65535) {
      throw value.refusal("expected a port from " + lowest + " to 65535, or host:port.");
    }
    return new InetSocketAddress(Objects.requireNonNullElse(parts.group(1), LOOPBACK), port);
  }

  /**
   * Listens on an address, or refuses the setting. Hand the socket itself to the server: once it is
   * closed, anything else may take its port.
   */
  public static ServerSocketChannel listen(InetSocketAddress address, String setting)
      throws IOException {
    ServerSocketChannel channel = ServerSocketChannel.open();
    try {
      channel.socket().bind(address);
      return channel;
    } catch (IOException e) {
      channel.close();
      throw refusal(address, setting, e);
    }
  }

  /**
   * Refuses a taken port before a job has touched its state. This does not keep the port, so the
   * server must still report its own failure to listen.
   */
  static InetSocketAddress refuseIfTaken(InetSocketAddress address, String setting)
      throws IOException {
    listen(address, setting).close();
    return address;
  }

  static BadInputException refusal(InetSocketAddress address, String setting, Exception cause) {
    return new BadInputException(
        "Cannot listen on "
            + Texts.plain(address.getHostString())
            + ":"
            + address.getPort()
            + ": "
            + cause.getMessage()
            + ". Choose another --"
            + setting
            + ".",
        cause);
  }
}
