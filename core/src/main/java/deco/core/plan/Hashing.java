package deco.core.plan;

import deco.core.input.Limits;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.linear.FeatureSpace;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What follows from the settings {@code categories}, {@code text}, {@code cross} and {@code
 * gossip}, and from their absence.
 */
public final class Hashing {
  /** The positions that names are hashed into if no dimension is given. */
  private static final int SPARSE_POSITIONS = 1 << 23;

  private static final int DENSE_POSITIONS = 1 << 12;

  private Hashing() {}

  /** Returns the columns that {@code categories} and {@code text} name. */
  public static List<String> columns(Settings settings) {
    return Stream.concat(
            settings.names(LearnerSettings.CATEGORIES).stream(),
            settings.names(LearnerSettings.TEXT).stream())
        .toList();
  }

  /** Returns the columns of each product that {@code cross} names. */
  public static List<List<String>> crosses(Settings settings) {
    List<List<String>> crosses =
        settings.names(LearnerSettings.CROSS).stream()
            .map(cross -> Arrays.stream(cross.split("\\*", -1)).map(String::strip).toList())
            .toList();
    if (crosses.stream().anyMatch(factors -> factors.size() < 2 || factors.contains(""))) {
      throw settings.refusal(
          LearnerSettings.CROSS, "expected products of columns, such as site*device,hour*price.");
    }
    return crosses;
  }

  /** Returns whether the settings call for hashed features. */
  public static boolean isAsked(Settings settings) {
    return !columns(settings).isEmpty()
        || settings.has(LearnerSettings.CROSS)
        || settings
            .find(LearnerSettings.OTHER_COLUMNS)
            .equals(Optional.of(RowSettings.OtherColumns.LEARN));
  }

  private static boolean hashesWithoutDimension(Settings settings) {
    return !settings.has(LearnerSettings.DIMENSION)
        && (isAsked(settings)
            || (!settings.has(LearnerSettings.FEATURES)
                && (settings.get(LearnerSettings.LEARNER).isAutomatic()
                    || settings.find(LearnerSettings.GOSSIP).equals(Optional.of(Gossip.SPARSE)))));
  }

  static Gossip gossip(Settings settings) {
    LearnerKind learner = settings.get(LearnerSettings.LEARNER);
    boolean isWide =
        hashesWithoutDimension(settings)
            || (learner.isAutomatic()
                && settings.find(LearnerSettings.DIMENSION).orElse(0) > DENSE_POSITIONS);
    return settings
        .find(LearnerSettings.GOSSIP)
        .orElse(isWide && learner.isAdaptive() ? Gossip.SPARSE : Gossip.DENSE);
  }

  static int mostDimension(Settings settings) {
    return gossip(settings) == Gossip.SPARSE ? Limits.SPARSE_DIMENSION : Limits.DIMENSION;
  }

  static int dimension(Settings settings, int named) {
    if (hashesWithoutDimension(settings)) {
      return named + (gossip(settings) == Gossip.SPARSE ? SPARSE_POSITIONS : DENSE_POSITIONS);
    }
    int dimension =
        named == 0 || settings.has(LearnerSettings.DIMENSION)
            ? settings.get(LearnerSettings.DIMENSION)
            : named;
    int least = named + (isAsked(settings) ? 1 : 0);
    if (dimension < least
        || (dimension > mostDimension(settings) && settings.has(LearnerSettings.DIMENSION))) {
      throw Schema.tooSmall(settings, Math.max(1, least));
    }
    return dimension;
  }

  static FeatureSpace.HashedColumns of(Settings settings) {
    List<String> categories = settings.names(LearnerSettings.CATEGORIES);
    List<String> text = settings.names(LearnerSettings.TEXT);
    for (String column : categories) {
      if (text.contains(column)) {
        throw settings.refusal(
            LearnerSettings.TEXT, Texts.quote(column) + " is also in categories.");
      }
    }
    return new FeatureSpace.HashedColumns(
        Set.copyOf(categories),
        Set.copyOf(text),
        crosses(settings),
        gossip(settings) == Gossip.SPARSE);
  }

  /** The setting {@code gossip}. */
  public enum Gossip {
    DENSE,
    SPARSE
  }
}
