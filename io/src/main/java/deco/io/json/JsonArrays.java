package deco.io.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import deco.core.BadInputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Cuts a JSON array into its items, so that each is read as a record would be. */
public final class JsonArrays {
  private JsonArrays() {}

  public static boolean isArray(byte[] json) {
    try (JsonParser tokens = JsonBytes.parser(json, 0, json.length)) {
      return tokens.nextToken() == JsonToken.START_ARRAY;
    } catch (IOException e) {
      return false;
    }
  }

  /** Returns the text of each item of an array of objects. */
  public static List<byte[]> objects(byte[] array) {
    List<byte[]> items = new ArrayList<>();
    try (JsonParser tokens = JsonBytes.parser(array, 0, array.length)) {
      tokens.nextToken();
      while (tokens.nextToken() != JsonToken.END_ARRAY) {
        if (!tokens.hasToken(JsonToken.START_OBJECT)) {
          throw new BadInputException("row " + (items.size() + 1) + ": not a JSON object");
        }
        int from = (int) tokens.currentTokenLocation().getByteOffset();
        tokens.skipChildren();
        items.add(Arrays.copyOfRange(array, from, (int) tokens.currentLocation().getByteOffset()));
      }
      if (tokens.nextToken() != null) {
        throw new BadInputException("not JSON: something follows the array");
      }
    } catch (IOException e) {
      throw JsonBytes.refusal(e);
    }
    return items;
  }
}
