package deco.core.linear;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RadixSortTest {
  @ParameterizedTest
  @CsvSource({"0, 1", "0, 200", "0, 8315", "0, 8388608", "0, 2147483647", "-1, 100"})
  void entriesComeOutAsFromASortThatCompares(int leastKey, int keyBound) {
    Random random = new Random(1);
    RadixSort sorter = new RadixSort();
    for (int count : new int[] {0, 1, 16, 3000, 15, 200}) {
      long[] entries =
          LongStream.range(0, count)
              .map(i -> (long) random.nextInt(leastKey, keyBound) << Integer.SIZE | i)
              .toArray();
      System.arraycopy(entries, 0, sorter.room(count), 0, count);
      Arrays.sort(entries);
      assertThat(Arrays.copyOf(sorter.sort(count), count)).isEqualTo(entries);
    }
  }
}
