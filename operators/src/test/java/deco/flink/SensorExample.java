package deco.flink;

import deco.core.Prediction;
import deco.core.Sample;
import java.util.Map;
import org.apache.flink.api.connector.source.lib.NumberSequenceSource;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** A job of a user's own with the learner inside: eight sensors learn how power follows load. */
final class SensorExample {
  private SensorExample() {}

  static DataStream<Prediction> build(StreamExecutionEnvironment flink) {
    Map<String, String> settings = Map.of("agents", "8", "dimension", "2", "learner", "auto");
    Deco deco =
        Deco.learn(
            "power", settings, flink, new NumberSequenceSource(0, 19_999), SensorExample::reading);
    return deco.predictions();
  }

  private static Sample reading(long number) {
    double load = Math.sin(number) / 2;
    return Sample.dense((int) (number % 8), new double[] {load, 0.5}, 3 * load + 1).withId(number);
  }
}
