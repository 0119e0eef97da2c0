package deco.core.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import deco.core.Fixtures;
import deco.core.state.Binary;
import deco.core.state.VersionedInput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class CompressorContractTest {
  static Stream<Arguments> compressors() {
    return IntStream.of(1, 2, 7, 20, 64, 101)
        .boxed()
        .flatMap(
            d ->
                Stream.of(
                        new Compressor.Identity(),
                        new Sign(),
                        new Quantizer(2),
                        new Quantizer(5),
                        new Quantizer(32),
                        new TopK(1),
                        new TopK((d + 1) / 2),
                        new TopK(d),
                        new RandomK(1),
                        new RandomK((d + 1) / 2),
                        new RandomK(d),
                        new LowRank(1),
                        new LowRank(LowRank.rows(d)))
                    .distinct()
                    .map(compressor -> Arguments.of(compressor, d)));
  }

  private static List<double[]> vectors(int d) {
    Random random = new Random(d);
    double[] spike = new double[d];
    spike[d - 1] = -3;
    double[] halves = IntStream.range(0, d).mapToDouble(i -> i == 0 ? 1 : 0.4999).toArray();
    return List.of(
        new double[d],
        spike,
        halves,
        DoubleStream.generate(() -> 2).limit(d).toArray(),
        Fixtures.gaussian(random, d, 1),
        Fixtures.gaussian(random, d, 1e30),
        Fixtures.gaussian(random, d, 1e-30));
  }

  /** Sends a vector over the wire to another codec, and checks the length and that both agree. */
  private static double[] roundTrip(Compressor compressor, double[] vector, long messageSeed)
      throws IOException {
    double[] applied = vector.clone();
    BitWriter out = new BitWriter();
    compressor.codec(vector.length).encode(applied, messageSeed, out);
    Message sent = new Message(0, 0, out);
    byte[] wire = Binary.toBytes(sent::write);
    assertThat((long) sent.bits()).isEqualTo(compressor.bits(vector.length));
    assertThat(wire).hasSize(16 + (sent.bits() + 7) / 8).hasSize(sent.wireBytes());
    double[] decoded = new double[vector.length];
    BitReader in = Message.read(VersionedInput.current(wire)).open(new BitReader());
    compressor.codec(vector.length).addTo(in, messageSeed, 1, decoded);
    in.expectEnd();
    assertThat(decoded).containsExactly(applied, within(0.0));
    return decoded;
  }

  @ParameterizedTest
  @MethodSource("compressors")
  void keepsItsAlphaAndItsLengthOverTheWire(Compressor compressor, int d) throws IOException {
    int draws = compressor instanceof RandomK ? 400 : 1;
    double alpha = compressor.alpha(d);
    assertThat(alpha).isGreaterThanOrEqualTo(0).isLessThan(1);
    // Four standard errors of a share for random-k; the rounding of 32-bit floats for all.
    double slack = 1e-12 + (draws > 1 ? 4 * Math.sqrt(alpha * (1 - alpha) / draws) : 0);
    for (double[] vector : vectors(d)) {
      double residual = 0;
      for (int draw = 0; draw < draws; draw++) {
        residual +=
            Math.pow(
                    Vectors.distance(
                        roundTrip(compressor, vector, MessageSeed.of(1, 2, draw)), vector),
                    2)
                / draws;
      }
      assertThat(residual).isLessThanOrEqualTo((alpha + slack) * Vectors.dot(vector, vector));
    }
  }

  @Test
  void aNaNLeavesTheQuantizersNextFieldAlone() {
    BitWriter out = new BitWriter();
    new Quantizer(8).encode(new double[] {1, Double.NaN, -2, 0}, 0, out);
    out.write(0, Long.SIZE);
    new Quantizer(8).encode(new double[] {1, Double.NaN, -2}, 0, out);
    out.write(0, 40);
    BitReader in = new Message(0, 0, out).open(new BitReader());
    assertThat(in.readFloat()).isNaN();
    assertThat(in.read(32)).isEqualTo(1 << 16);
    assertThat(in.read(Long.SIZE)).isZero();
    assertThat(in.readFloat()).isNaN();
    assertThat(in.read(Long.SIZE)).isEqualTo(1 << 16);
  }

  @ParameterizedTest
  @MethodSource("compressors")
  void staysFiniteBeyondTheRangeOfFloats(Compressor compressor, int d) throws IOException {
    for (double size : new double[] {1e140, 1e-310}) {
      assertThat(Arrays.stream(roundTrip(compressor, Fixtures.gaussian(new Random(3), d, size), 5)))
          .allMatch(Double::isFinite);
    }
  }

  @ParameterizedTest
  @MethodSource("compressors")
  void refusesAMessageOfTheWrongLength(Compressor compressor, int d) {
    int bits = (int) compressor.bits(d);
    long[] words = new long[bits / 64 + 2];
    assertThatThrownBy(
            () ->
                compressor
                    .codec(d)
                    .addTo(new BitReader().open(words, bits - 1), 0, 1, new double[d]))
        .hasMessageContaining("too short");
    BitReader longer = new BitReader().open(words, bits + 1);
    compressor.codec(d).addTo(longer, 0, 1, new double[d]);
    assertThatThrownBy(longer::expectEnd).hasMessageContaining("were expected");
  }

  @Test
  void lengthsAreThoseOfTheWireFormats() {
    assertThat(
            Stream.of(
                    new Compressor.Identity(),
                    new Quantizer(5),
                    new TopK(3),
                    new RandomK(3),
                    new LowRank(2),
                    new Sign())
                .map(compressor -> compressor.bits(20)))
        .containsExactly(1280L, 132L, 111L, 96L, 576L, 52L);
  }

  @Test
  void topKGivesTiesToTheLowerIndex() throws IOException {
    assertThat(roundTrip(new TopK(3), new double[] {1, -2, 2, 5, 2}, 0))
        .containsExactly(0, -2, 2, 5, 0);
  }

  @Test
  void signKeepsTheMeanSize() throws IOException {
    assertThat(roundTrip(new Sign(), new double[] {1, -2, 0, -5}, 0)).containsExactly(2, -2, 2, -2);
  }

  @Test
  void lowRankKeepsTheLargestSingularValue() throws IOException {
    assertThat(roundTrip(new LowRank(1), new double[] {1, 0, 0, 0, -7, 0, 0, 0, 2}, 0))
        .containsExactly(new double[] {0, 0, 0, 0, -7, 0, 0, 0, 0}, within(1e-6));
  }

  @Test
  void aDamagedLengthIsRefusedBeforeMemoryIsTaken() {
    byte[] wire = ByteBuffer.allocate(16).putInt(0).putLong(0).putInt(Integer.MAX_VALUE).array();
    assertThatThrownBy(() -> Message.read(VersionedInput.current(wire)))
        .hasMessageContaining("Damaged");
  }
}
