package deco.core.export;

import deco.core.settings.LearnerSetting;
import deco.core.settings.Value;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Settings as JSON should show them: with numbers, switches and lists as such. */
public final class TypedSettings {
  private static final Pattern NUMBER = Pattern.compile("-?(0|[1-9]\\d{0,14})(\\.\\d{1,20})?");

  /** The settings whose values are text even if they look like something else. */
  private static final Set<String> NAMES = Set.of("label", "agent-column", "input", "output");

  private TypedSettings() {}

  public static Map<String, Object> of(Map<String, String> settings) {
    Map<String, Object> typed = new LinkedHashMap<>();
    settings.forEach((key, text) -> typed.put(key, NAMES.contains(key) ? text : value(key, text)));
    return typed;
  }

  private static Object value(String key, String text) {
    boolean isNumber = NUMBER.matcher(text).matches();
    if (key.equals("features") || (key.equals("agents") && !isNumber)) {
      return new Value(LearnerSetting.FEATURES, text).names();
    }
    if (text.equals("true") || text.equals("false")) {
      return text.equals("true");
    }
    return isNumber ? new BigDecimal(text) : text;
  }
}
