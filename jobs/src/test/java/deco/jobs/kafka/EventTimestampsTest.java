package deco.jobs.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import deco.core.Sample;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class EventTimestampsTest {
  private static final long NOW = 1_700_000_000_000L;
  private final List<String> warnings = new ArrayList<>();

  @Test
  void aTimeThatTheBrokerWouldRefuseIsLeftToTheProducer() {
    EventTimestamps timestamps =
        new EventTimestamps("out", Map.of("message.timestamp.before.max.ms", "10000"));
    assertThat(
            LongStream.of(Sample.NO_TIME, -5, NOW - 20_000, NOW - 1000, NOW + 1000, NOW + 7_200_000)
                .mapToObj(time -> timestamps.of(time, () -> NOW, warnings::add)))
        .containsExactly(null, null, null, NOW - 1000, NOW + 1000, null);
    assertThat(warnings).isEmpty();
  }

  @Test
  void aTimeThatRetentionWouldDeleteIsWarnedOfOnce() {
    EventTimestamps timestamps = new EventTimestamps("out", Map.of("retention.ms", "10000"));
    assertThat(
            LongStream.of(NOW, 1, 2)
                .mapToObj(time -> timestamps.of(time, () -> NOW, warnings::add)))
        .containsExactly(NOW, 1L, 2L);
    assertThat(warnings).singleElement().asString().contains("'out'", "retention.ms");
  }
}
