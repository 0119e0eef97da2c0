package deco.jobs.config;

import java.util.Arrays;
import java.util.stream.Stream;

/** Jobs between two topics. Making one asks no broker. */
public final class JobConfigs {
  private JobConfigs() {}

  public static JobConfig kafka(String... flags) {
    String common =
        "--input kafka://127.0.0.1:9092/in --output kafka://127.0.0.1:9092/out --dimension 3";
    return JobConfig.of(
        Flags.read(
            Stream.of(common.split(" "), flags).flatMap(Arrays::stream).toList(), JobSettings.ALL));
  }
}
