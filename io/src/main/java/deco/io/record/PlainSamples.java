package deco.io.record;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import deco.io.json.JsonBytes;
import java.io.IOException;
import java.util.Set;

/** Tells the records that can be read, or refused, as they stand. */
final class PlainSamples {
  static final Set<String> ROW_FIELDS = Set.of("features", "indices", "values", "gradient");
  private static final Set<String> PLAIN_FIELDS = Set.of("agent", "id", "label", "time");

  private PlainSamples() {}

  /**
   * Returns whether a record has a sample's features with no object among them, or is no JSON
   * object. Any other may be a row, or have an envelope or unions.
   */
  static boolean isPlain(byte[] bytes, int offset, int length) {
    try (JsonParser json = JsonBytes.parser(bytes, offset, length)) {
      if (json.nextToken() != JsonToken.START_OBJECT) {
        return true;
      }
      boolean hasRow = false;
      for (String field = json.nextFieldName(); field != null; field = json.nextFieldName()) {
        JsonToken token = json.nextToken();
        if (token.isStructStart() && ROW_FIELDS.contains(field)) {
          hasRow = true;
          for (token = json.nextToken(); !token.isStructEnd(); token = json.nextToken()) {
            if (token.isStructStart()) {
              return false;
            }
          }
        } else if (token == JsonToken.START_OBJECT && PLAIN_FIELDS.contains(field)) {
          return false;
        } else {
          json.skipChildren();
        }
      }
      return hasRow;
    } catch (IOException e) {
      return true;
    }
  }
}
