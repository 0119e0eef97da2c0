package deco.core.agent;

import deco.core.engine.SeriesLog;
import deco.core.ensemble.Ensemble;
import deco.core.ensemble.Evidence;
import deco.core.ensemble.PredictorSpec;
import deco.core.ensemble.SharedModel;
import deco.core.plan.Network;
import deco.core.plan.SeriesConfig;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes the series of one thread's agents, and knows what they cost. */
final class SeriesFactory {
  /** What Flink and the waiting samples need of any heap. */
  private static final long RESERVED_BYTES = 128 << 20;

  /** Series begin while all take less than this share of the rest of the heap. */
  private static final double SHARE_TO_BEGIN = 0.75;

  /** They then grow, and some must end if they take more than this share. */
  private static final double MOST_SHARE = 0.85;

  /**
   * A young light series of daily rows, in the terms of {@link Series#bytes}. It grows by a tenth.
   */
  private static final long LIGHT_BYTES = 11_000;

  /** Each scope of a full series of daily rows, once it has all its kept rows. */
  private static final long FULL_BYTES = 540_000;

  /** What each input of the network adds to that. */
  private static final long BYTES_AN_INPUT = 9_900;

  /** What each feature adds to the neighbours' rows. */
  private static final long BYTES_A_FEATURE = 18_000;

  /** Wider rows take no more, since fewer of them are kept. */
  private static final int MOST_FEATURES = 20;

  /** After its first hundred rows, a full series has about a sixth of its last size. */
  private static final int GROWTH = 6;

  /**
   * What a job's full series may grow to, which a heap of 2 GB holds. It is fixed, since results
   * must not follow the heap.
   */
  private static final long BYTES_OF_ALL_FULL = 1_500_000_000;

  /** The rows that the agents' own series keep for the report, in all. */
  private static final int LOGGED_ROWS = 240_000;

  /**
   * A kind of series, with the room for evidence that all of that kind share.
   *
   * @param bytes the least that one counts for, so that a new one has room to grow
   */
  record Kind(
      PredictorSpec spec,
      int scopes,
      boolean hasPeers,
      Evidence scratch,
      long bytes,
      int loggedRows) {
    Kind(PredictorSpec spec, int scopes, boolean hasPeers, long bytes, int loggedRows) {
      this(spec, scopes, hasPeers, spec.newEvidence(scopes), bytes, loggedRows);
    }

    Series create(List<SharedModel> shared) {
      return around(new Ensemble(spec, shared.subList(0, scopes), hasPeers));
    }

    Series around(Ensemble ensemble) {
      Series series = new Series(ensemble, scratch, loggedRows);
      series.countAtLeast(bytes);
      return series;
    }
  }

  private final Kind full;
  private final Kind light;
  private final Kind plain;
  private final int fullForAnAgent;
  private final double heapForAnAgent;
  private final SeriesConfig config;
  private @Nullable SeriesTable common;

  SeriesFactory(Network network) {
    config = network.pipeline().series();
    PredictorSpec spec = network.predictor();
    int scopes = network.scopes().size();
    long grown =
        scopes
            * (FULL_BYTES
                + BYTES_AN_INPUT * spec.layerInputs()
                + BYTES_A_FEATURE * Math.min(MOST_FEATURES, spec.features().count()));
    int logged = Math.max(1, Math.min(SeriesLog.MOST_ROWS, LOGGED_ROWS / network.size()));
    full = new Kind(spec, scopes, network.hosting().isSite(), grown / GROWTH, logged);
    plain = new Kind(spec.withoutExperts(), 1, false, 0, 1);
    light =
        spec.forecasts()
            ? new Kind(spec.light(), 1, false, LIGHT_BYTES, SeriesLog.LIGHT_ROWS)
            : plain;
    fullForAnAgent = (int) Math.min(config.full(), BYTES_OF_ALL_FULL / grown / network.size());
    long heap = Runtime.getRuntime().maxMemory();
    heapForAnAgent =
        (double) Math.max(heap / 8, heap - RESERVED_BYTES) / network.hosting().agentsInJvm();
  }

  /** Returns the one table of all agents whose series learn nothing. Each scores its own rows. */
  SeriesTable commonTable() {
    if (common == null) {
      common =
          new SeriesTable(
              config,
              this,
              List.of(
                  SharedModel.of(
                      (row, scores) -> {
                        throw new IllegalStateException("The common table has no agent's model");
                      })));
    }
    return common;
  }

  Kind full() {
    return full;
  }

  Kind light() {
    return light;
  }

  /** Returns the kind that has the shared model alone. */
  Kind plain() {
    return plain;
  }

  /** Returns the kind of an agent's next series, given how many full ones it has. */
  Kind next(int fullOnes) {
    return fullOnes < fullForAnAgent ? full : light;
  }

  /** Returns whether an agent may begin a series that brings its named ones to so many bytes. */
  boolean admits(long bytes) {
    return bytes <= SHARE_TO_BEGIN * heapForAnAgent;
  }

  /** Returns whether an agent's named series may go on taking so many bytes. */
  boolean holds(long bytes) {
    return bytes <= MOST_SHARE * heapForAnAgent;
  }
}
