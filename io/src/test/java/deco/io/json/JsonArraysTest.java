package deco.io.json;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonArraysTest {
  @ParameterizedTest
  @ValueSource(strings = {"", " \r\n", "\uFEFF", "\uFEFF\t"})
  void itemsKeepTheirTextWhateverComesFirst(String start) {
    String text = start + "[{\"a\":1.50}, {\"é\":[{}]}]";
    assertThat(JsonArrays.isArray(text.getBytes(UTF_8))).isTrue();
    assertThat(JsonArrays.isArray(text.getBytes(UTF_16))).isFalse();
    assertThat(JsonArrays.objects(text.getBytes(UTF_8)))
        .map(item -> new String(item, UTF_8))
        .containsExactly("{\"a\":1.50}", "{\"é\":[{}]}");
  }
}
