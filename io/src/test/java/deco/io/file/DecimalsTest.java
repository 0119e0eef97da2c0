package deco.io.file;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DecimalsTest {
  private final Decimals decimals = new Decimals();

  /** Digits follow the line's end, as they may in a buffer. */
  private double read(String text) {
    return decimals.number((text + "9".repeat(16)).getBytes(US_ASCII), 0, text.length());
  }

  private boolean readsRightly(String text) {
    double number = read(text);
    if (!Double.isNaN(number)) {
      assertThat(Double.doubleToRawLongBits(number))
          .as(text)
          .isEqualTo(Double.doubleToRawLongBits(Double.parseDouble(text)));
      assertThat(decimals.end()).as(text).isEqualTo(text.length());
    }
    return !Double.isNaN(number);
  }

  @Test
  void nearlyAllDoublesAreReadAndEachToTheLastBit() {
    Random random = new Random(1);
    long read =
        IntStream.range(0, 50_000)
            .filter(
                i ->
                    readsRightly(
                        Double.toString(
                            random.nextGaussian() * Math.pow(10, random.nextInt(24) - 12))))
            .count();
    assertThat(read).isGreaterThan(48_000);
  }

  @Test
  void aNumberNearHalfWayBetweenTwoDoublesIsRightOrLeftOut() {
    Random random = new Random(2);
    long read = 0;
    for (int i = 0; i < 50_000; i++) {
      double below = Math.scalb(1 + random.nextDouble(), random.nextInt(130) - 65);
      BigDecimal half =
          new BigDecimal(below)
              .add(new BigDecimal(Math.ulp(below) / 2))
              .round(new MathContext(16 + random.nextInt(5)));
      read += readsRightly(i % 2 == 0 ? half.toString() : half.toPlainString()) ? 1 : 0;
    }
    assertThat(read).isGreaterThan(10_000);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0",
        "-0",
        "-0.0",
        "7.",
        "12345678",
        "1e22",
        "1E+2",
        "9.86899159742946E-02",
        "0.00000000000000000000012"
      })
  void usualFormsAreRead(String text) {
    assertThat(readsRightly(text)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "-",
        ".",
        "e5",
        "1e+",
        "1ex",
        "1e999",
        "0e-30",
        "9007199254740993",
        "92233720368547758080"
      })
  void othersAreLeftToTheGeneralParser(String text) {
    assertThat(read(text)).isNaN();
  }

  @Test
  void aDigitEndsAtABlank() {
    assertThat(read("-7 8:1")).isEqualTo(-7);
    assertThat(decimals.end()).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource({
    "'0.12345 7', 7",
    "'1 1234567', 1234567",
    "'1 12345678', -1",
    "'12345 qid', -1",
    "'1 7', -1"
  })
  void aShortIndexIsFoundFromItsEnd(String text, long index) {
    assertThat(Decimals.wholeBefore(text.getBytes(US_ASCII), text.length())).isEqualTo(index);
  }
}
