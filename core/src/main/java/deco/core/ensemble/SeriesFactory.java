package deco.core.ensemble;

import deco.core.engine.EngineSetup;
import deco.core.engine.SeriesKinds;
import deco.core.engine.SeriesLog;
import java.util.List;

/** Makes the series of one thread's agents, and knows what they cost. */
final class SeriesFactory {

  /**
   * A young light series of daily rows, in the terms of the table's count of bytes. It grows by a
   * tenth.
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

  /** A job's first so many series have all experts. */
  private static final int MOST_FULL = 1000;

  /** A kind of series, with the room for evidence that all of that kind share. */
  private record Kind(
      EnsembleSpec spec,
      int scopes,
      boolean hasPeers,
      Evidence scratch,
      long bytes,
      int loggedRows) {
    Kind(EnsembleSpec spec, int scopes, boolean hasPeers, long bytes, int loggedRows) {
      this(spec, scopes, hasPeers, spec.newEvidence(scopes), bytes, loggedRows);
    }

    SeriesKinds.Kind<EnsembleSeries> on(List<SharedModel> shared) {
      return new SeriesKinds.Kind<>(
          () ->
              new EnsembleSeries(
                  new Ensemble(spec, shared.subList(0, scopes), hasPeers), scratch, loggedRows),
          bytes,
          spec.isLight());
    }
  }

  private final Kind full;
  private final Kind light;
  private final Kind plain;
  private final int fullForAnAgent;

  SeriesFactory(EnsembleSpec spec, EngineSetup setup) {
    int scopes = Scopes.count(spec, setup);
    int agents = setup.graph().size();
    long grown =
        scopes
            * (FULL_BYTES
                + BYTES_AN_INPUT * spec.layerInputs()
                + BYTES_A_FEATURE * Math.min(MOST_FEATURES, spec.features().count()));
    full = new Kind(spec, scopes, setup.isSite(), grown / GROWTH, setup.loggedRows());
    plain = new Kind(spec.withoutExperts(), 1, false, 0, 1);
    light =
        spec.forecasts()
            ? new Kind(spec.light(), 1, false, LIGHT_BYTES, SeriesLog.LIGHT_ROWS)
            : plain;
    fullForAnAgent =
        (int) Math.min(-Math.floorDiv(-MOST_FULL, agents), BYTES_OF_ALL_FULL / grown / agents);
  }

  /** Returns the kinds of an agent with these shared models. */
  SeriesKinds<EnsembleSeries> kinds(List<SharedModel> shared) {
    return new SeriesKinds<>(full.on(shared), light.on(shared), plain.on(shared), fullForAnAgent);
  }
}
