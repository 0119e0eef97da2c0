package deco.jobs.config;

import static java.util.Objects.requireNonNull;

import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.model.Holdout;
import deco.core.model.RowSurvey;
import deco.core.paper.Loss;
import deco.core.plan.HoldoutSpan;
import deco.core.plan.Network;
import deco.io.infer.DataFile;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How a file's saved model is judged: by a forecast of the last rows, or on the file's own rows.
 *
 * @param isInTimeOrder if so, a loss on the file's own rows says nothing of the model
 * @param cut null if no rows are held out
 */
public record HoldoutPlan(boolean isInTimeOrder, Holdout.@Nullable Cut cut)
    implements Serializable {
  public static final HoldoutPlan NONE = new HoldoutPlan(false, null);

  /**
   * A Flink job learns the kept rows again in one thread, so unasked it does that only for so many.
   */
  private static final long MOST_ROWS_TO_REPEAT = 1_000_000;

  public static HoldoutPlan ofSimulation(JobConfig config) {
    return of(config, Long.MAX_VALUE);
  }

  public static HoldoutPlan ofFlinkJob(JobConfig config) {
    return of(config, MOST_ROWS_TO_REPEAT);
  }

  /** Returns the span that would be chosen for a file of any number of series, or else one step. */
  public static HoldoutSpan usualSpan(JobConfig config) {
    RowSurvey survey = new RowSurvey(config.network());
    requireNonNull(config.file())
        .forEach(
            input -> {
              if (input instanceof Sample row) {
                survey.add(row, true);
              }
            });
    return survey.usualSpan().orElse(new HoldoutSpan(1, 0));
  }

  private static HoldoutPlan of(JobConfig config, long mostRows) {
    DataFile file = config.file();
    Network network = config.network();
    if (file == null || network.pipeline().shuffles() || network.loss() instanceof Loss.Linear) {
      return NONE;
    }
    Optional<HoldoutSpan> given = config.given().find(HoldoutSpan.SETTING);
    boolean isAsked = given.isPresent() && !given.get().isNone();
    boolean mayChoose =
        given.isEmpty()
            && file.rows() <= mostRows
            && network.time().labelWait() == 0
            && config.site() == null;
    RowSurvey survey = new RowSurvey(network);
    try {
      file.scan(
          (row, namesAgent) -> {
            survey.add(row, namesAgent);
            return isAsked || !survey.knowsOrder() || (mayChoose && survey.isInTimeOrder());
          });
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (!isAsked) {
      return new HoldoutPlan(
          survey.isInTimeOrder(), mayChoose ? survey.chooseCut().orElse(null) : null);
    }
    try {
      return new HoldoutPlan(survey.isInTimeOrder(), survey.cut(given.get()));
    } catch (BadInputException e) {
      throw config.given().refusal(HoldoutSpan.SETTING, String.valueOf(e.getMessage()));
    }
  }
}
