package deco.jobs.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ModelPartsTest {
  private static byte[] model(long seed) {
    byte[] bytes = new byte[2_000_000];
    new Random(seed).nextBytes(bytes);
    return bytes;
  }

  private static List<byte[]> split(byte[] model) {
    List<byte[]> records = new ArrayList<>();
    ModelParts.split(out -> out.write(model), 1_000_000, 0, 0, () -> {}, records::add);
    return records;
  }

  @Test
  void aReaderThatJoinsOrIsCutOffHalfWayGetsOnlyWholeModels() throws IOException {
    List<byte[]> first = split(model(1));
    List<byte[]> second = split(model(2));
    assertThat(first).map(ModelParts::keySuffix).containsExactly("-0", "-1", "-2");
    assertThat(first).allMatch(part -> part.length < 1_000_000);
    assertThat(first).map(ModelParts::count).containsExactly(10, 11, 3);
    ModelParts reader = new ModelParts();
    List<byte[]> whole = new ArrayList<>();
    for (byte[] record :
        Stream.of(first.subList(1, 3), first.subList(0, 2), second, first)
            .flatMap(List::stream)
            .toList()) {
      Optional<ModelParts.Document> document = reader.add(record);
      if (document.isPresent()) {
        whole.add(document.get().bytes());
      }
    }
    assertThat(whole)
        .map(Arrays::hashCode)
        .containsExactly(Arrays.hashCode(model(2)), Arrays.hashCode(model(1)));
  }
}
