package deco.jobs.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * A report. It may load nothing from outside.
 *
 * @param content its HTML within {@code main}
 */
public record Page(String title, String content) {
  /** Fills a template, as {@link Templates} does. It can use the {@code title} too. */
  public static Page of(String template, String title, Object scope) {
    return new Page(title, Templates.html(template, Map.of("title", title), scope));
  }

  /**
   * Returns the whole file. A live one fetches {@code report} from its server every few seconds,
   * and shows that in place of its content.
   */
  public String html(boolean isLive) {
    UnaryOperator<String> resource = Page::resource;
    return Templates.html("page", this, Map.of("isLive", isLive, "resource", resource));
  }

  private static String resource(String name) {
    try (InputStream in = requireNonNull(Page.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
