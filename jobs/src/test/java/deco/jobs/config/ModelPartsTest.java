package deco.jobs.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ModelPartsTest {
  private static byte[] model(long seed) {
    byte[] bytes = new byte[2_000_000];
    new Random(seed).nextBytes(bytes);
    return bytes;
  }

  @Test
  void aReaderThatJoinsOrIsCutOffHalfWayGetsOnlyWholeModels() throws IOException {
    List<byte[]> first = ModelParts.split(model(1));
    List<byte[]> second = ModelParts.split(model(2));
    assertThat(first).map(ModelParts::keySuffix).containsExactly("-0", "-1", "-2");
    assertThat(first).allMatch(part -> part.length < 1_000_000 && ModelParts.count(part) == 3);
    ModelParts reader = new ModelParts();
    List<byte[]> whole = new ArrayList<>();
    for (byte[] record :
        Stream.of(first.subList(1, 3), first.subList(0, 2), second, first)
            .flatMap(List::stream)
            .toList()) {
      reader.add(record).ifPresent(whole::add);
    }
    assertThat(whole)
        .map(Arrays::hashCode)
        .containsExactly(Arrays.hashCode(model(2)), Arrays.hashCode(model(1)));
  }
}
