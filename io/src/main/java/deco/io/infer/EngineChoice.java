package deco.io.infer;

import deco.core.Sample;
import deco.core.input.Settings;
import deco.core.plan.Combinations;
import deco.core.plan.ExpertChoice;
import deco.core.plan.ForecastSettings;
import deco.core.plan.LearnerSettings;
import deco.core.plan.RowSettings;
import deco.core.plan.RowSettings.OtherColumns;
import java.util.function.Consumer;

/** Chooses the forecaster for amounts that come once for each series and step. */
final class EngineChoice {
  private EngineChoice() {}

  /** Returns whether it is left to the rows which engine learns them. */
  static boolean isOpen(Draft draft) {
    return ExpertChoice.isOpen(draft.given)
        && !draft.needs.keepsEnsemble()
        && draft.fields().timeField() != null;
  }

  /** Comes after the other choices. It reads the samples only if those allow the forecaster. */
  static void choose(Profile profile, Consumer<Consumer<Sample>> samples, Draft draft) {
    if (draft.has(ForecastSettings.AGGREGATE)
        && profile instanceof TableProfile
        && mayTakeTurns(profile, draft)) {
      throw draft.given.refusal(
          ForecastSettings.AGGREGATE,
          "the agents take the rows in turn, so none has a whole step. Give --series-column, or"
              + " --agents 1.");
    }
    Settings settings = withoutRoomForFields(profile, draft);
    if (ExpertChoice.isForecaster(settings)) {
      draft.replace(settings);
    } else if (isOpen(draft)) {
      settings = ExpertChoice.withForecaster(settings);
      if (Combinations.FORECASTER.allows(settings)
          && (ForecastSettings.asksForForecaster(settings)
              || areRegular(profile, samples, draft))) {
        draft.replace(settings);
      }
    }
  }

  /**
   * The forecaster reads only the listed features, so a topic's later fields get a warning, and are
   * not hashed.
   */
  private static Settings withoutRoomForFields(Profile profile, Draft draft) {
    boolean isOnlyRoom =
        profile instanceof TableProfile table
            && !draft.given.has(LearnerSettings.OTHER_COLUMNS)
            && draft.fields().columns().others() == OtherColumns.LEARN
            && !table.source.hasMoreColumns
            && table.where(column -> column.isRare).isEmpty();
    return isOnlyRoom
        ? draft.settings().with(LearnerSettings.OTHER_COLUMNS, "warn")
        : draft.settings();
  }

  /** Agents that take rows in turn have no series. */
  private static boolean mayTakeTurns(Profile profile, Draft draft) {
    return profile.agents.isEmpty()
        && !draft.has(RowSettings.AGENT_COLUMN)
        && draft.names(RowSettings.SERIES_COLUMN).isEmpty()
        && draft.get(LearnerSettings.AGENTS).size() > 1;
  }

  /** It also notes if {@code aggregate} would give the rows steps. */
  private static boolean areRegular(
      Profile profile, Consumer<Consumer<Sample>> samples, Draft draft) {
    boolean mayTakeTurns = mayTakeTurns(profile, draft);
    boolean waitsForLabels = draft.fields().waitsForLabels();
    StepSurvey survey = new StepSurvey();
    samples.accept(
        row -> {
          if ((row.isLabelled() || waitsForLabels) && !(mayTakeTurns && row.series() == null)) {
            survey.add(row);
          }
        });
    if (!waitsForLabels) {
      survey.reasonToAggregate().ifPresent(draft.notes::add);
    }
    return survey.isRegular(profile.isSample);
  }
}
