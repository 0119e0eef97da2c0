package deco.core.forecast;

import deco.core.engine.TimeGrid;
import deco.core.input.Holidays;
import org.jspecify.annotations.Nullable;

/**
 * The share that each public holiday, and each step around it, adds to a series. Each has a
 * <i>slot</i>. A series starts from what the network has seen of it.
 */
final class HolidayEffects {
  /** So many days before and after a holiday have slots. */
  private static final int AROUND = 5;

  /** A week's date may be its first day or its last. */
  private static final int AROUND_WEEKLY = 10;

  private static final int SLOTS = 2 * AROUND + 1;
  private static final long DAY = 86_400_000;

  /** The network's effect counts for so many days of the series' own. */
  private static final double OF_PRIOR = 1;

  // The days on which the network takes a holiday, and a day beside it, to have no effect.
  private static final double RIDGE = 0.1;
  private static final double RIDGE_AROUND = 1;

  private static final double MOST_EFFECT = 4;

  /** For each slot, the sums of a least-squares fit: its weight, and that times the effect. */
  private final float[] sums;

  HolidayEffects(int slots) {
    sums = new float[2 * slots];
  }

  static int slots(@Nullable Holidays holidays) {
    return holidays == null ? 0 : SLOTS * holidays.count();
  }

  /** Returns the slot of a step by its nearest holiday, or −1. Steps over a week have none. */
  static int slot(Holidays holidays, TimeGrid grid, long step) {
    if (grid.isCounted() || grid.millis() > 7 * DAY) {
      return -1;
    }
    long day = Math.floorDiv(grid.plus(grid.anchor(), step), DAY);
    boolean isWeekly = grid.millis() > DAY;
    for (int i = 0; i <= 2 * (isWeekly ? AROUND_WEEKLY : AROUND); i++) {
      int ahead = i % 2 == 1 ? (i + 1) / 2 : -i / 2;
      int holiday = holidays.on(day + ahead);
      if (holiday >= 0) {
        return holiday * SLOTS + (isWeekly ? 2 + Math.floorDiv(ahead, 7) : AROUND + ahead);
      }
    }
    return -1;
  }

  /** Returns a slot's effect in the network, from its sums. */
  static float pooled(int slot, double weight, double effect) {
    double ridge = slot % SLOTS == AROUND ? RIDGE : RIDGE_AROUND;
    return (float) Math.max(-1, Math.min(MOST_EFFECT, effect / (Math.max(0, weight) + ridge)));
  }

  double of(int slot, Prior prior) {
    return slot < 0
        ? 0
        : (sums[2 * slot + 1] + OF_PRIOR * prior.holidays[slot]) / (sums[2 * slot] + OF_PRIOR);
  }

  /** Learns a label, and what it would usually have been. Both are about 1 in size. */
  void learn(int slot, double usual, double label, Pool pool) {
    double weight = Math.min(usual * usual, 1);
    if (weight > 0) {
      double effect = weight * Math.max(-1, Math.min(MOST_EFFECT, label / usual - 1));
      sums[2 * slot] += (float) weight;
      sums[2 * slot + 1] += (float) effect;
      pool.sums().addHoliday(slot, weight, effect);
    }
  }

  void sync(Fields fields) {
    fields.sync(sums);
  }
}
