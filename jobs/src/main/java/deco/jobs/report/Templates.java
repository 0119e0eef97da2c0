package deco.jobs.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.mustachejava.DefaultMustacheFactory;
import com.github.mustachejava.MustacheException;
import com.github.mustachejava.reflect.SimpleObjectHandler;
import com.github.mustachejava.resolver.ClasspathResolver;
import com.github.mustachejava.util.Wrapper;
import deco.core.input.Texts;
import deco.io.json.Json;
import java.io.StringWriter;
import java.io.Writer;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * Fills the Mustache templates under {@code deco/templates}. A name in a template is a method of
 * one of the given objects, or a key of a map. The last object that has it counts, and a name that
 * none has is an error. All values are escaped.
 */
public final class Templates {
  /** What a template can do with a value, as in <code>{{coverage.percent}}</code>. */
  private static final Map<String, Function<Object, @Nullable Object>> FORMATS =
      Map.of(
          "percent", share -> percent((Double) share),
          "rounded",
              number -> BigDecimal.valueOf((Double) number).round(new MathContext(3)).doubleValue(),
          "quoted", Texts::quote,
          "any", value -> value instanceof List<?> list ? !list.isEmpty() : (Long) value > 0,
          "head", list -> ((List<?>) list).stream().findFirst().orElse(null),
          "tail", list -> ((List<?>) list).stream().skip(1).toList(),
          "entries", map -> ((Map<?, ?>) map).entrySet());

  private static final Factory HTML = new Factory("html");
  private static final Factory TEXT = new Factory("text");

  private Templates() {}

  public static String percent(double share) {
    return String.format(Locale.ROOT, "%.2f%%", 100 * share);
  }

  /** Returns a value as JSON, escaped for an attribute in single quotes. */
  public static String attribute(Object value) {
    return StringUtils.replaceEach(
        new String(Json.line(value), UTF_8),
        new String[] {"&", "<", ">", "'"},
        new String[] {"&amp;", "&lt;", "&gt;", "&#39;"});
  }

  static String html(String template, Object... scopes) {
    return HTML.fill(template, scopes);
  }

  /**
   * Returns names, and what to say of each. The template has a name at the start of a line, and its
   * words indented below it. A name without words is left out, and one that comes again is
   * numbered.
   */
  public static Map<String, String> facts(String template, Object... scopes) {
    Map<String, String> facts = new LinkedHashMap<>();
    for (String fact : TEXT.fill(template, scopes).strip().split("\n(?=\\S)", -1)) {
      String[] parts = fact.strip().split("\n\\s*", 2);
      String name = parts[0];
      for (int number = 2; facts.containsKey(name); number++) {
        name = parts[0] + " " + number;
      }
      if (parts.length > 1) {
        facts.put(name, parts[1].replaceAll("\n\\s*(?=[,;:])", "").replaceAll("\n\\s*", " "));
      }
    }
    return facts;
  }

  private static final class Factory extends DefaultMustacheFactory {
    private final boolean isHtml;

    Factory(String folder) {
      super(new ClasspathResolver("deco/templates/" + folder));
      isHtml = folder.equals("html");
      setObjectHandler(new Lookup());
    }

    String fill(String template, Object[] scopes) {
      return compile(template + ".mustache").execute(new StringWriter(), scopes).toString();
    }

    @Override
    public void encode(String value, Writer writer) {
      String plain = Texts.plain(value);
      if (isHtml) {
        super.encode(plain, writer);
      } else {
        ((StringWriter) writer).write(plain);
      }
    }
  }

  private static final class Lookup extends SimpleObjectHandler {
    @Override
    public Wrapper find(String name, List<Object> unused) {
      return scopes -> {
        String[] path = name.split("\\.", -1);
        Object value = NOT_FOUND;
        for (int i = scopes.size() - 1; i >= 0 && NOT_FOUND.equals(value); i--) {
          value = get(path[0], scopes.get(i));
        }
        for (int i = 1; i < path.length && value != null && !NOT_FOUND.equals(value); i++) {
          Function<Object, @Nullable Object> format = FORMATS.get(path[i]);
          value = format == null ? get(path[i], value) : format.apply(value);
        }
        if (NOT_FOUND.equals(value)) {
          throw new MustacheException("Nothing has the name " + name);
        }
        return value;
      };
    }

    @Override
    public String stringify(Object value) {
      if (value instanceof Long count) {
        return Texts.count(count);
      }
      return value instanceof Double number ? Texts.number(number) : value.toString();
    }
  }
}
