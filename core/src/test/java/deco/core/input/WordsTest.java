package deco.core.input;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WordsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "Win £100, WIN now!!|win £ 100 now",
        "Привет, МИР|привет мир",
        "नमस्ते दुनिया|नमस्ते दुनिया",
        "東京都にtokyo 雨|東京 京都 都に tokyo 雨",
        "café ｆｕｌｌ|café full",
        "ok👍|ok 👍"
      })
  void wordsOfAnyScript(String text, String words) {
    assertThat(String.join(" ", Words.of(text))).isEqualTo(words);
  }
}
