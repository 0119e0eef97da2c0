package deco.io.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.function.BiConsumer;

/** Reads the plain fields of a JSON record, for a first look at a file or a topic. */
public final class TopLevelFields {
  private TopLevelFields() {}

  /**
   * Gives the name and the text of each field that is a string, a number or a boolean, up to the
   * first fault.
   */
  public static void scan(byte[] bytes, int offset, int length, BiConsumer<String, String> fields) {
    try (JsonParser json = JsonBytes.FACTORY.createParser(bytes, offset, length)) {
      json.nextToken();
      for (String field = json.nextFieldName(); field != null; field = json.nextFieldName()) {
        JsonToken token = json.nextToken();
        if (token.isScalarValue() && token != JsonToken.VALUE_NULL) {
          fields.accept(field, json.getText());
        }
        json.skipChildren();
      }
    } catch (IOException e) {
      // The record is refused, with its reason, when it is read as a sample.
    }
  }
}
