package deco.cli.serve;

import static java.util.Objects.requireNonNull;

import deco.core.input.Texts;
import deco.core.model.ModelFile;
import deco.core.model.Scorer;
import deco.core.plan.LearnerSettings;
import deco.jobs.report.Page;
import deco.jobs.results.Overview;
import deco.jobs.results.SeriesPicker;
import deco.jobs.results.Slice;
import deco.jobs.results.Standing;
import deco.jobs.results.Status;
import deco.jobs.results.Trouble;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The front page of {@code serve}: how the job is doing, and the model that is served. The template
 * {@code live} calls its methods.
 */
record LivePage(
    Health health,
    @Nullable Status status,
    @Nullable ModelFile model,
    SeriesPicker picker,
    long now) {
  /** Before so many samples, a loss says little. */
  private static final long SAMPLES_TO_JUDGE = 100;

  /** Without a query, the page names none of the model's series. */
  static Page of(
      String source,
      Health health,
      @Nullable Scorer served,
      SeriesPicker.@Nullable Query query,
      long now) {
    Status status = health.status();
    SeriesPicker picker = status == null ? SeriesPicker.NONE : Overview.of(status).picker();
    if (served != null && query != null) {
      picker = picker.with(served, query);
    }
    ModelFile model = served == null ? null : served.file();
    return Page.of("live", "deco: " + source, new LivePage(health, status, model, picker, now));
  }

  @Nullable Overview overview() {
    return status == null ? null : Overview.of(status);
  }

  String positiveName() {
    return "positive";
  }

  Map<String, String> facts() {
    Map<String, String> facts = health.facts(now);
    // These have their own parts of the page.
    facts.keySet().removeIf(name -> name.equals("Sharing") || name.startsWith("Trouble"));
    String served = "none yet";
    if (model != null) {
      Object learner = model.settings().get(LearnerSettings.LEARNER.key());
      served = "learned from " + Texts.count(model.samples()) + " samples, by " + learner;
    }
    facts.put("Served model", served);
    return facts;
  }

  Standing.Verdict verdict() {
    List<String> troubles = health.troubles().stream().map(Trouble::text).toList();
    String serving =
        model != null ? ", and the last model is still served." : ", and there is no model.";
    return switch (health.verdict()) {
      case RUNNING -> standing("The job is running", requireNonNull(status), troubles);
      case FINISHED -> standing("The job has finished", requireNonNull(status), troubles);
      case DEAD, STUCK, STOPPED ->
          Standing.Verdict.trouble("The job is " + health.state() + serving, troubles);
      case UNKNOWN ->
          model != null && troubles.isEmpty()
              ? Standing.Verdict.neutral("A saved model is served, and no job updates it.")
              : Standing.Verdict.trouble(
                  (health.hasJob()
                          ? "The job's status is not known"
                          : "The model's file has changed")
                      + serving,
                  troubles);
    };
  }

  private static Standing.Verdict standing(String opening, Status status, List<String> troubles) {
    Slice recent = status.recent();
    Standing standing =
        recent.samples() < SAMPLES_TO_JUDGE
            ? Standing.NONE
            : Standing.of(recent.losses(), recent.errorRates());
    return standing.verdict(
        opening,
        opening + " and needs attention",
        "the last " + Texts.count(recent.samples()) + " samples",
        "it has learned " + Texts.count(status.samples()) + " samples",
        troubles);
  }
}
