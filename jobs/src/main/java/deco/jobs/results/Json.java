package deco.jobs.results;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.settings.LearnerSetting;
import deco.core.settings.Value;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** JSON as trees, for all but the records that come one for each sample. */
public final class Json {
  private static final ObjectMapper MAPPER =
      JsonMapper.builder().enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER).build();
  private static final Pattern NUMBER = Pattern.compile("-?(0|[1-9]\\d{0,14})(\\.\\d{1,20})?");

  private Json() {}

  public static ObjectNode object() {
    return MAPPER.createObjectNode();
  }

  public static JsonNode tree(Object value) {
    return MAPPER.valueToTree(value);
  }

  /** Returns settings as an object, with numbers, switches and lists as such. */
  public static ObjectNode settings(Map<String, String> settings) {
    ObjectNode object = object();
    settings.forEach(
        (key, text) -> {
          boolean isName =
              Set.of("label", "agent-column", "input", "output", "features").contains(key);
          if (!isName && NUMBER.matcher(text).matches()) {
            object.put(key, new BigDecimal(text));
          } else if (!isName && (text.equals("true") || text.equals("false"))) {
            object.put(key, text.equals("true"));
          } else if (key.equals("features") || key.equals("agents")) {
            object.set(key, tree(new Value(LearnerSetting.FEATURES, text).names()));
          } else {
            object.put(key, text);
          }
        });
    return object;
  }

  public static byte[] line(JsonNode value) {
    return write(MAPPER.writer(), value);
  }

  public static byte[] document(JsonNode value) {
    return write(MAPPER.writerWithDefaultPrettyPrinter(), value);
  }

  private static byte[] write(ObjectWriter writer, JsonNode value) {
    try {
      return writer.writeValueAsBytes(value);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static JsonNode parse(byte[] bytes) {
    try {
      return MAPPER.readTree(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
