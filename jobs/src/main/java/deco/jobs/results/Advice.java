package deco.jobs.results;

import deco.core.input.ClassNames;
import deco.core.input.Texts;
import deco.core.linear.ModelKind;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Totals;
import deco.core.model.Holdout;
import deco.core.paper.Loss;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Network;
import deco.jobs.config.JobConfig;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** Says when a run's model is of no use. One sentence tells what is wrong, and one what to do. */
final class Advice {
  /**
   * With fewer samples than this for each agent, the first poor predictions dominate the mean loss.
   */
  private static final long FEW_SAMPLES = 150;

  /**
   * A final loss is far worse than the running one if it is this many times as large, and has lost
   * this share of the gain over a constant.
   */
  private static final double FAR_WORSE = 1.5;

  private static final double GAIN_LOST = 0.1;

  private static final double HARDLY_BETTER = 0.99;

  /** A forecast is judged only on so many rows. */
  private static final long ROWS_TO_JUDGE = 30;

  /** An error rate is far worse than another only if it is also higher by this. */
  private static final double ERROR_MARGIN = 0.1;

  private Advice() {}

  /**
   * Returns the advice for a bounded run.
   *
   * @param check null unless the run read a file whose rows are not in time order
   * @param holdout null unless rows were held out
   */
  static @Nullable String ofRun(
      JobConfig config,
      Network network,
      MetricsAggregator aggregator,
      @Nullable ModelCheck check,
      Holdout.@Nullable Result holdout) {
    Totals totals = aggregator.now().totals();
    // On gradients, the constant predictor is no model at all.
    if (totals.samples() == 0 || network.loss() instanceof Loss.Linear) {
      return null;
    }
    String oneClass = oneClass(network, aggregator);
    if (oneClass != null) {
      return oneClass;
    }
    String saved = check == null ? null : ofSavedModel(check, totals);
    if (saved == null && holdout != null) {
      saved = ofForecast(network, holdout.all());
    }
    boolean hasCaughtUp = ofRunningLoss(network, Standing.afterWarmUp(network, aggregator)) == null;
    String finding =
        Stream.of(hasCaughtUp ? null : ofRunningLoss(network, totals), saved)
            .filter(Objects::nonNull)
            .collect(Collectors.joining(", and "));
    boolean hasTooManyAgents =
        totals.samples() < FEW_SAMPLES * network.size()
            && network.size() > 1
            && !config.settings().has(LearnerSettings.AGENTS);
    if (finding.isEmpty()) {
      return hasTooManyAgents ? fewerAgents(network) : null;
    }
    boolean isSorted =
        check != null
            && hasFallen(check, totals)
            && totals.meanLoss() < HARDLY_BETTER * totals.meanConstantLoss()
            && network.kind().isAdaptive()
            && !network.pipeline().shuffles();
    String classes = config.file() == null ? null : config.file().labelHints().classes();
    String cure =
        isSorted
            ? "The rows are likely sorted, so give --shuffle for a model of the whole file."
            : hasTooManyAgents && network.kind().isAdaptive()
                ? fewerAgents(network)
                : classes != null
                    ? "If the labels stand for classes, give --classes " + classes + "."
                    : cure(network, totals);
    return StringUtils.capitalize(finding) + ". " + cure;
  }

  private static @Nullable String ofRunningLoss(Network network, Totals totals) {
    double loss = totals.meanLoss();
    boolean losesToLastLabel =
        Losses.of(network, totals).lastLabelLoss() != null && loss >= totals.meanLastLabelLoss();
    if (loss >= totals.meanConstantLoss()) {
      return losesToLastLabel
          ? "this beats neither a constant nor repeating the last label"
          : "this is no better than a constant";
    }
    if (losesToLastLabel) {
      return "this is no better than repeating the last label";
    }
    if (loss > FAR_WORSE * totals.meanSeasonalLoss()) {
      return "this is far worse than repeating the last season";
    }
    return loss >= HARDLY_BETTER * totals.meanConstantLoss()
        ? "this is hardly better than a constant"
        : null;
  }

  private static boolean isUseless(ModelCheck check) {
    return check.modelLoss() >= HARDLY_BETTER * check.constantLoss() && check.constantLoss() > 0;
  }

  private static boolean hasFallen(ModelCheck check, Totals totals) {
    return check.modelLoss()
            > totals.meanLoss() + GAIN_LOST * Math.abs(check.constantLoss() - totals.meanLoss())
        && (isUseless(check) || check.modelLoss() > FAR_WORSE * totals.meanLoss());
  }

  private static @Nullable String ofSavedModel(ModelCheck check, Totals totals) {
    String loss =
        "on the file's own rows the saved model has the loss "
            + Texts.number(check.modelLoss())
            + ", ";
    if (isUseless(check)) {
      return loss
          + (check.modelLoss() < check.constantLoss() ? "hardly" : "no")
          + " better than the best constant's "
          + Texts.number(check.constantLoss());
    }
    return hasFallen(check, totals) ? loss + "far worse than the running loss suggests" : null;
  }

  /** A single span is noisy, so only a forecast that is far worse than repeating a label counts. */
  private static @Nullable String ofForecast(Network network, Totals forecast) {
    if (forecast.samples() < ROWS_TO_JUDGE) {
      return null;
    }
    boolean isSeason = forecast.meanSeasonalLoss() < forecast.meanLastLabelLoss();
    double baseline = isSeason ? forecast.meanSeasonalLoss() : forecast.meanLastLabelLoss();
    boolean isFarWorse =
        network.loss().classifies()
            ? forecast.errorRate() > FAR_WORSE * forecast.lastLabelErrorRate() + ERROR_MARGIN
            : forecast.meanLoss() > FAR_WORSE * baseline && baseline > 0;
    return isFarWorse
        ? "the forecast of the last rows is far worse than repeating the last "
            + (isSeason ? "season" : "label")
        : null;
  }

  /** Returns the advice for a job that has no end, from its running loss. */
  static @Nullable String ofRunningJob(Network network, MetricsAggregator aggregator) {
    Totals totals = aggregator.now().totals();
    boolean isUseless =
        !(network.loss() instanceof Loss.Linear) && totals.meanLoss() >= totals.meanConstantLoss();
    String oneClass = oneClass(network, aggregator);
    return oneClass == null && isUseless
        ? "This is no better than a constant. " + cure(network, totals)
        : oneClass;
  }

  private static @Nullable String oneClass(Network network, MetricsAggregator aggregator) {
    List<long[]> confusion =
        network.loss().outputs() > 1
            ? List.of()
            : LearnedReport.confusion(network.loss(), aggregator);
    if (confusion.isEmpty()) {
      return null;
    }
    long negatives = Arrays.stream(confusion.get(0)).sum();
    long positives = Arrays.stream(confusion.get(1)).sum();
    if ((negatives > 0) == (positives > 0)) {
      return null;
    }
    ClassNames classes = network.schema().fields().classes();
    return "No row is "
        + (positives == 0 ? "positive" : "negative")
        + ", so the model has learned one class. "
        + (classes == null
            ? "Only the label 1 is positive, so name the two classes with --classes, the"
                + " positive one last, as in --classes 0,2."
            : "Add rows whose label is "
                + Texts.quote(classes.names().get(positives == 0 ? 1 : 0))
                + ".");
  }

  private static String fewerAgents(Network network) {
    return "The samples are few for " + network.size() + " agents, so try --agents 1.";
  }

  private static String cure(Network network, Totals totals) {
    if (2 * totals.get(Totals.Sum.UNUSUAL_LOSS) > totals.get(Totals.Sum.LOSS)) {
      return "Most of the loss is that of unusual labels. If they are wrong, correct them, or leave"
          + " their times out with --exclude.";
    }
    if (!network.kind().isAutomatic()) {
      return "Use --learner auto, which "
          + (network.kind().modelKind() == ModelKind.UNIT_BALL
              ? "scales raw columns, has an intercept, and "
              : "")
          + "follows each agent's recent labels.";
    }
    if (!network.tracks() && network.loss().outputs() == 1) {
      return "Leave --track on, so that each agent follows its recent labels.";
    }
    return "Add columns that say more about the label.";
  }
}
