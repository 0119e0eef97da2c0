package deco.core.ensemble;

import static java.util.Objects.requireNonNull;

import deco.core.Sample;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The labels of one agent that wait for their rounds, by series.
 *
 * <p>Labels are learned in their rounds, which gives the same bits however the input is timed. But
 * a row without a label, and a published model, should know the labels that still wait. They get a
 * <i>preview</i>: a copy of the series that learns its labels as they come, and lasts until none
 * waits.
 */
final class Previews {
  /**
   * A new preview starts with at most so many of the latest labels, so that a backlog costs little.
   */
  private static final int MOST_LABELS = 2048;

  /**
   * Beyond so many previews of named series, one is kept only if making it again would cost much.
   */
  private static final int MOST_KEPT = 64;

  private static final int MANY_LABELS = 32;

  private static final class Waiting {
    final ArrayDeque<Sample> rows = new ArrayDeque<>(2);
    @Nullable EnsembleSeries preview;

    /** The rows that were predicted since the last label came. */
    int unanswered;
  }

  private final Waiting own = new Waiting();
  private int kept;
  private final Map<String, Waiting> named = new HashMap<>();

  private @Nullable Waiting find(@Nullable String name) {
    return name == null ? own : named.get(name);
  }

  void onQueued(Sample row) {
    String name = row.series();
    Waiting waiting = name == null ? own : named.computeIfAbsent(name, unused -> new Waiting());
    waiting.rows.add(row);
    waiting.unanswered = 0;
    if (waiting.preview != null) {
      learn(waiting.preview, row);
    }
  }

  void onPlayed(Sample row) {
    Waiting waiting = find(row.series());
    if (waiting != null && waiting.rows.removeFirstOccurrence(row) && waiting.rows.isEmpty()) {
      kept -= waiting.preview == null ? 0 : 1;
      waiting.preview = null;
      named.remove(row.series());
    }
  }

  /**
   * Counts a row without a label of a series that {@link #hasLabels}, and returns how many there
   * have been since its last label.
   */
  int nextUnanswered(@Nullable String name) {
    Waiting waiting = requireNonNull(find(name));
    waiting.unanswered = Math.min(Integer.MAX_VALUE - 1, waiting.unanswered) + 1;
    return waiting.unanswered;
  }

  boolean hasLabels(@Nullable String name) {
    Waiting waiting = find(name);
    return waiting != null && !waiting.rows.isEmpty();
  }

  /**
   * Returns the preview of a series that {@link #hasLabels}, and may keep it up to date from now
   * on.
   */
  EnsembleSeries follow(@Nullable String name, Supplier<EnsembleSeries> series) {
    EnsembleSeries preview = peek(name, series);
    Waiting waiting = requireNonNull(find(name));
    if (waiting.preview == null
        && (name == null || kept < MOST_KEPT || waiting.rows.size() >= MANY_LABELS)) {
      waiting.preview = preview;
      kept++;
    }
    return preview;
  }

  /** Returns the preview of a series that {@link #hasLabels}, and changes no later prediction. */
  EnsembleSeries peek(@Nullable String name, Supplier<EnsembleSeries> series) {
    Waiting waiting = requireNonNull(find(name));
    if (waiting.preview != null) {
      return waiting.preview;
    }
    EnsembleSeries learned = series.get();
    EnsembleSeries preview = new EnsembleSeries(learned.ensemble().preview(), learned.scratch(), 1);
    waiting.rows.stream()
        .skip(Math.max(0, waiting.rows.size() - MOST_LABELS))
        .sorted(Comparator.comparingLong(Sample::time))
        .forEach(row -> learn(preview, row));
    return preview;
  }

  private static void learn(EnsembleSeries preview, Sample row) {

    if (row.weight() > 0) {
      preview.ensemble().predictor().predict(row, 1, preview.scratch());
      preview.ensemble().learn(row, preview.scratch(), 1);
    }
  }
}
