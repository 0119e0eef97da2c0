package deco.core.network;

import deco.core.betting.Potential;
import deco.core.learner.AdaptiveRule;
import deco.core.learner.RadialRule;
import deco.core.learner.Rule;
import deco.core.settings.LearnerSetting;
import deco.core.settings.Setting;
import deco.core.settings.Settings;
import deco.core.settings.Value;
import java.util.EnumSet;
import java.util.Set;

/** Knows which settings each learner takes, and builds its rule from them. */
final class Learners {
  private static final double LARGEST_SCALE = 1e12;

  private Learners() {}

  /** Returns the settings that have no effect on the chosen learner. */
  static Set<LearnerSetting> ignored(Settings settings) {
    Value learner = settings.get(LearnerSetting.LEARNER);
    return switch (learner.text()) {
      case "deco-ef" -> EnumSet.of(LearnerSetting.LEARNING_RATE);
      case "adaptive" -> EnumSet.of(LearnerSetting.POTENTIAL, LearnerSetting.LEARNING_RATE);
      case "dogd" -> EnumSet.of(LearnerSetting.POTENTIAL, LearnerSetting.ENDOWMENT);
      case "centralized" ->
          EnumSet.of(
              LearnerSetting.LEARNING_RATE,
              LearnerSetting.POTENTIAL,
              LearnerSetting.GRAPH,
              LearnerSetting.COMPRESSOR,
              LearnerSetting.GAMMA,
              LearnerSetting.SCHEDULE);
      default -> throw learner.unknown();
    };
  }

  /** Refuses what the learner would ignore, and fills in what it implies. */
  static Settings complete(Settings settings) {
    String learner = settings.get(LearnerSetting.LEARNER).text();
    settings.refuse("on the learner " + learner, ignored(settings).toArray(new Setting[0]));
    if (!learner.equals("centralized")) {
      return settings;
    }
    // Exact averaging after each round makes every agent's state that of one learner on the mean
    // gradient.
    return settings
        .with(LearnerSetting.POTENTIAL, "kt")
        .with(LearnerSetting.GRAPH, "complete")
        .with(LearnerSetting.COMPRESSOR, "identity")
        .with(LearnerSetting.GAMMA, 1);
  }

  static Rule rule(Settings settings) {
    if (settings.get(LearnerSetting.LEARNER).text().equals("adaptive")) {
      Value loss = settings.get(LearnerSetting.LOSS);
      if (loss.text().equals("linear")) {
        throw loss.refusal(
            "the learner adaptive centres and scales its rows, and a gradient must stay as it is."
                + " Use the learner deco-ef.");
      }
      return new AdaptiveRule(settings.get(LearnerSetting.ENDOWMENT).positive(LARGEST_SCALE));
    }
    if (settings.get(LearnerSetting.LEARNER).text().equals("dogd")) {
      return new RadialRule.GradientDescent(
          settings.get(LearnerSetting.LEARNING_RATE).positive(LARGEST_SCALE));
    }
    return new RadialRule.CoinBetting(
        Potential.parse(settings.get(LearnerSetting.POTENTIAL)),
        settings.get(LearnerSetting.ENDOWMENT).positive(LARGEST_SCALE));
  }
}
