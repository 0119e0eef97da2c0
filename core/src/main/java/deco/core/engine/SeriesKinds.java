package deco.core.engine;

import java.util.function.Supplier;

/**
 * How an agent's series are made.
 *
 * @param full the agent's own series and its first named ones
 * @param light the further named ones
 * @param unkept the one that stands for all series that are not kept
 */
public record SeriesKinds<S extends Series>(
    Kind<S> full, Kind<S> light, Kind<S> unkept, int mostFull) {
  /**
   * One kind of series.
   *
   * @param bytes the least that one counts for, so that a new one has room to grow
   */
  public record Kind<S extends Series>(Supplier<S> factory, long bytes, boolean isLight) {
    public S create() {
      S series = factory.get();
      series.begin(bytes, isLight);
      return series;
    }
  }

  /** Returns the kinds of an engine whose series are all equal. */
  public static <S extends Series> SeriesKinds<S> of(Supplier<S> factory, long bytes) {
    Kind<S> kind = new Kind<>(factory, bytes, false);
    return new SeriesKinds<>(kind, kind, kind, Integer.MAX_VALUE);
  }

  /** Returns the kind of an agent's next series, given how many full ones it has. */
  Kind<S> next(int fullOnes) {
    return fullOnes < mostFull ? full : light;
  }
}
