package deco.cli.serve;

import com.fasterxml.jackson.databind.JsonNode;
import deco.core.input.SettingType;
import deco.core.input.Texts;
import deco.core.model.ModelFile;
import deco.core.plan.LearnerSettings;
import deco.jobs.report.Page;
import deco.jobs.results.Overview;
import deco.jobs.results.Standing;
import deco.jobs.results.Trouble;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The front page of {@code serve}: how the job is doing, and the model that is served. */
final class LivePage {
  /** Before so many samples, a loss says little. */
  private static final long SAMPLES_TO_JUDGE = 100;

  private LivePage() {}

  static Page of(String source, Health health, @Nullable ModelFile model, long now) {
    Page page = new Page("deco: " + source).live();
    addVerdict(page, health, model != null);
    JsonNode status = health.status();
    if (status.path("details").has("hidden")) {
      page.paragraph(
          "The series are hidden, since the server listens on loopback and this request named"
              + " another host.");
    }
    new Overview(page, status, status.path("details"))
        .series()
        .recentError()
        .worstSeries()
        .sharing()
        .drivers();
    Map<String, String> facts = health.facts(now);
    // These have their own parts of the page.
    facts.keySet().removeIf(name -> name.equals("Sharing") || name.startsWith("Trouble"));
    facts.put(
        "Served model",
        model == null
            ? "none yet"
            : "learned from "
                + Texts.count(model.samples())
                + " samples, by "
                + model.settings().get(LearnerSettings.LEARNER.key()));
    return page.heading("The job").facts(facts);
  }

  private static void addVerdict(Page page, Health health, boolean hasModel) {
    List<String> troubles = health.troubles().stream().map(Trouble::text).toList();
    String serving =
        hasModel ? ", and the last model is still served." : ", and there is no model.";
    switch (health.verdict()) {
      case RUNNING, FINISHED -> addStanding(page, health, troubles);
      case DEAD, STUCK, STOPPED ->
          page.verdict(
              Page.Tone.TROUBLE,
              "The job is " + SettingType.nameOf(health.verdict()) + serving,
              troubles);
      case UNKNOWN -> {
        if (hasModel && troubles.isEmpty()) {
          page.verdict(
              Page.Tone.NEUTRAL, "A saved model is served, and no job updates it.", troubles);
        } else {
          page.verdict(Page.Tone.TROUBLE, "The job's status is not known" + serving, troubles);
        }
      }
    }
  }

  private static void addStanding(Page page, Health health, List<String> troubles) {
    JsonNode status = health.status();
    JsonNode measures = status.has("details") ? status.path("details").path("recent") : status;
    long samples = measures.path("samples").asLong();
    Standing standing = samples < SAMPLES_TO_JUDGE ? Standing.NONE : Standing.of(measures);
    boolean isTrouble = standing.isBehind() || !troubles.isEmpty();
    String sentence =
        (health.verdict() == Health.Verdict.RUNNING ? "The job is running" : "The job has finished")
            + (isTrouble ? " and needs attention" : "")
            + (isTrouble && standing.isAhead() ? ", although " : ": ")
            + (standing.isKnown()
                ? "on the last " + Texts.count(samples) + " samples, " + standing.words()
                : "it has learned " + Texts.count(status.path("samples").asLong()) + " samples")
            + ".";
    Page.Tone untroubled = standing.isAhead() ? Page.Tone.GOOD : Page.Tone.NEUTRAL;
    page.verdict(isTrouble ? Page.Tone.TROUBLE : untroubled, sentence, troubles);
  }
}
