package deco.jobs.config;

import deco.core.input.Settings;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Recipe;
import deco.core.sites.PeerRecipes;
import java.util.function.Consumer;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateRecoveryOptions;

/**
 * Finds the recipe of a job that has no saved choices: that of the savepoint which it resumes from,
 * or that of its peers. It is needed before the input is inspected, since it decides what is
 * chosen.
 */
public final class RecipeChoice {
  private RecipeChoice() {}

  static Settings complete(Settings given, Consumer<String> notes) {
    Settings settings = ofSavepoint(given, Configuration.fromMap(given.withPrefix("flink.")));
    if (!Recipe.isOpen(settings) || !settings.has(SiteSettings.SITE)) {
      return settings;
    }
    int ofPeers =
        PeerRecipes.oldest(settings.get(SiteSettings.SITE), SiteSettings.transport(settings));
    if (ofPeers == Recipe.NEWEST.number()) {
      return settings;
    }
    notes.accept("The other sites learn by recipe " + ofPeers + ", so this one does too.");
    return settings.with(LearnerSettings.RECIPE, ofPeers);
  }

  /**
   * Returns the settings with the recipe of the savepoint that Flink is told to resume from, if
   * any.
   */
  public static Settings ofSavepoint(Settings given, Configuration flink) {
    if (!Recipe.isOpen(given) || !flink.contains(StateRecoveryOptions.SAVEPOINT_PATH)) {
      return given;
    }
    return Savepoints.fingerprint(flink.get(StateRecoveryOptions.SAVEPOINT_PATH))
        .map(saved -> given.with(LearnerSettings.RECIPE, saved.recipe()))
        .orElse(given);
  }
}
