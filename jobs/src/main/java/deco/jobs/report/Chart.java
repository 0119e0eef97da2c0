package deco.jobs.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.io.json.Json;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** A chart of one or more series over the same x. A series has NaN where it has no value. */
public final class Chart {
  private final ObjectNode spec = Json.object();
  private final ArrayNode series = spec.putArray("series");

  public Chart(String title, String xLabel, String yLabel, double[] x) {
    put(spec.put("title", title).put("xLabel", xLabel).put("yLabel", yLabel), "x", x);
  }

  /** Returns a chart that has names in place of x values. */
  public static Chart named(String title, String xLabel, String yLabel, List<String> names) {
    Chart chart =
        new Chart(
            title, xLabel, yLabel, IntStream.range(0, names.size()).asDoubleStream().toArray());
    chart.spec.set("names", Json.tree(names));
    return chart;
  }

  /** Returns a value of each row. */
  public static <T> double[] column(List<T> rows, ToDoubleFunction<T> value) {
    return rows.stream().mapToDouble(value).toArray();
  }

  private static ObjectNode put(ObjectNode target, String key, double[] values) {
    ArrayNode array = target.putArray(key);
    Arrays.stream(values)
        .forEach(value -> array.add(Double.isFinite(value) ? Double.valueOf(value) : null));
    return target;
  }

  public Chart line(String name, double[] y) {
    put(series.addObject().put("name", name), "y", y);
    return this;
  }

  /** Adds a dashed line, for something to compare with. */
  public Chart reference(String name, double[] y) {
    put(series.addObject().put("name", name).put("dashed", true), "y", y);
    return this;
  }

  /** Adds a line in a band that reaches {@code spread} above and below it. */
  public Chart band(String name, double[] y, double[] spread) {
    double[] lower = IntStream.range(0, y.length).mapToDouble(i -> y[i] - spread[i]).toArray();
    double[] upper = IntStream.range(0, y.length).mapToDouble(i -> y[i] + spread[i]).toArray();
    put(put(put(series.addObject().put("name", name), "y", y), "lower", lower), "upper", upper);
    return this;
  }

  /** Shows x as dates. Its values are a local clock's seconds since 1970. */
  public Chart dated() {
    spec.put("dated", true);
    return this;
  }

  /** Scales y from zero to fit the points from this x on. Earlier ones may lie above the chart. */
  public Chart scaledFrom(double x) {
    spec.put("scaledFrom", x);
    return this;
  }

  public Chart bars(String name, double[] y) {
    put(series.addObject().put("name", name).put("bars", true), "y", y);
    return this;
  }

  public Chart logX() {
    spec.put("logX", true);
    return this;
  }

  public Chart logY() {
    spec.put("logY", true);
    return this;
  }

  String attribute() {
    return Templates.attribute(spec);
  }
}
