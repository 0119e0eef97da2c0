package deco.io.record;

import deco.core.rows.Flattener;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * The fields of a record, out of any envelope.
 *
 * @param isPlainSample whether it is a sample of deco's own shape without a prefix, an envelope or
 *     unions, whose fields are therefore as they were written
 */
record DecodedRecord(Map<String, @Nullable Object> fields, boolean isPlainSample) {
  private static final List<String> SCALARS = List.of("agent", "id", "label", "time");

  /** Returns whether an object has a sample's features, and no union where a value should be. */
  static boolean isPlainSample(Map<String, @Nullable Object> written) {
    boolean hasFeatures = false;
    for (String field : SampleReader.VECTORS) {
      Object value = written.get(field);
      Collection<?> items = value instanceof Map<?, ?> named ? named.values() : null;
      items = value instanceof List<?> list ? list : items;
      if (items != null && items.stream().anyMatch(JsonTrees::isNested)) {
        return false;
      }
      hasFeatures |= items != null;
    }
    return hasFeatures
        && SCALARS.stream().noneMatch(field -> written.get(field) instanceof Map<?, ?>);
  }

  boolean isSample() {
    return SampleReader.VECTORS.stream().map(fields::get).anyMatch(JsonTrees::isNested);
  }

  /** Returns the fields of a sample, with its nested features under dotted names. */
  Map<String, @Nullable Object> asSample() {
    Map<String, @Nullable Object> named = JsonTrees.asObject(fields.get("features"));
    if (named != null && !isPlainSample) {
      Map<String, @Nullable Object> flat = new LinkedHashMap<>();
      Flattener.flatten(named)
          .forEach(
              (name, cell) ->
                  flat.put(
                      name,
                      cell.isNumber() ? cell : StringUtils.defaultIfEmpty(cell.text(), null)));
      fields.put("features", flat);
    }
    return fields;
  }
}
