package deco.core.input;

import de.focus_shift.jollyday.core.CalendarHierarchy;
import de.focus_shift.jollyday.core.Holiday;
import de.focus_shift.jollyday.core.HolidayManager;
import de.focus_shift.jollyday.core.HolidayType;
import de.focus_shift.jollyday.core.ManagerParameters;
import java.io.Serializable;
import java.time.LocalDate;
import java.time.MonthDay;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A region's public holidays from 1970 to 2099. They are numbered in the order in which they first
 * come, and saved state depends on these numbers.
 */
public final class Holidays implements Serializable {
  private static final long serialVersionUID = 1;
  private static final LocalDate LAST = LocalDate.of(2099, 12, 31);

  /** Settings are parsed many times, and a calendar is slow to load. */
  private static final Map<String, Holidays> LOADED = new ConcurrentHashMap<>();

  private final short[] numbers = new short[(int) LAST.toEpochDay() + 1];
  private final int count;

  private Holidays(List<Holiday> holidays) {
    Arrays.fill(numbers, (short) -1);
    List<String> names = new ArrayList<>();
    for (Holiday holiday : holidays) {
      if (!names.contains(name(holiday))) {
        names.add(name(holiday));
      }
      // One that falls on a weekend may be observed on another day, and then both count.
      for (LocalDate date : List.of(holiday.getActualDate(), holiday.getDate())) {
        if (date.toEpochDay() >= 0 && !date.isAfter(LAST) && on(date.toEpochDay()) < 0) {
          numbers[(int) date.toEpochDay()] = (short) names.indexOf(name(holiday));
        }
      }
    }
    count = names.size();
  }

  private static String name(Holiday holiday) {
    String key = holiday.getPropertiesKey();
    return key.isEmpty() ? MonthDay.from(holiday.getActualDate()).toString() : key;
  }

  /** Reads a country's code, which the codes of its parts may follow, as in {@code US-CA}. */
  public static Holidays parse(Value value) {
    return LOADED.computeIfAbsent(
        value.numeral().toLowerCase(Locale.ROOT), region -> load(region.split("-", -1), value));
  }

  private static Holidays load(String[] codes, Value value) {
    if (HolidayManager.getSupportedCalendarCodes().stream().noneMatch(codes[0]::equalsIgnoreCase)) {
      throw value.refusal("no such country is known. Give a code such as DE, GB, JP or US-CA.");
    }
    HolidayManager manager = HolidayManager.getInstance(ManagerParameters.create(codes[0]));
    String[] parts = Arrays.copyOfRange(codes, 1, codes.length);
    CalendarHierarchy region = manager.getCalendarHierarchy();
    for (String part : parts) {
      Map<String, CalendarHierarchy> known = region.getChildren();
      region = known.get(part);
      if (region == null) {
        String others = String.join(", ", new TreeSet<>(known.keySet())).toUpperCase(Locale.ROOT);
        throw value.refusal(
            "no such region is known. Leave out "
                + Texts.quote(part.toUpperCase(Locale.ROOT))
                + (known.isEmpty() ? "." : ", or give one of " + others + " in its place."));
      }
    }
    return new Holidays(
        manager.getHolidays(LocalDate.EPOCH, LAST, HolidayType.PUBLIC_HOLIDAY, parts).stream()
            .sorted(Comparator.comparing(Holiday::getActualDate).thenComparing(Holidays::name))
            .toList());
  }

  /** Returns how many different holidays there are. */
  public int count() {
    return count;
  }

  /** Returns the number of a day's holiday, which is below {@link #count}, or −1. */
  public int on(long epochDay) {
    return epochDay >= 0 && epochDay < numbers.length ? numbers[(int) epochDay] : -1;
  }
}
