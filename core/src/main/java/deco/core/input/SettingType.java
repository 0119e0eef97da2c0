package deco.core.input;

import deco.core.BadInputException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.function.Function;

/** How a setting's text is parsed, and how its value is shown in JSON. */
@FunctionalInterface
public interface SettingType<T> {
  SettingType<String> TEXT = Value::text;
  SettingType<Path> PATH = Value::path;
  SettingType<Duration> DURATION = Value::duration;

  /** A number of bytes, such as {@code 64MB}. */
  SettingType<Long> SIZE = Value::bytes;

  SettingType<Boolean> SWITCH = of(Value::isOn, (on, text) -> on);
  SettingType<List<String>> NAMES = of(Value::names, (names, text) -> names);

  /** Returns the value, or throws a {@link BadInputException} that names the setting. */
  T parse(Value value);

  /** Returns a string, number, boolean or list for JSON. */
  default Object toJson(T value, String text) {
    return text;
  }

  /** Makes a type whose JSON form is not simply its text. */
  static <T> SettingType<T> of(Function<Value, T> parser, BiFunction<T, String, Object> json) {
    return new SettingType<>() {
      @Override
      public T parse(Value value) {
        return parser.apply(value);
      }

      @Override
      public Object toJson(T value, String text) {
        return json.apply(value, text);
      }
    };
  }

  /** A setting that may be given several times. Its text has a line for each time. */
  record Repeated<T>(Function<Value, List<T>> parser) implements SettingType<List<T>> {
    @Override
    public List<T> parse(Value value) {
      return Arrays.stream(value.text().split("\n", -1))
          .flatMap(line -> parser.apply(new Value(value.setting(), line)).stream())
          .distinct()
          .toList();
    }
  }

  static SettingType<Integer> integer(int least, int most) {
    return of(value -> (int) value.whole(least, most), (number, text) -> number);
  }

  /** Many JSON readers round a number of over 15 digits, so such a number is shown as text. */
  static SettingType<Long> whole(long least, long most) {
    return of(
        value -> value.whole(least, most),
        (number, text) -> Math.abs((double) number) < 1e15 ? number : text);
  }

  static SettingType<Double> positive(double most) {
    return of(value -> value.positive(most), (number, text) -> new BigDecimal(text.strip()));
  }

  /** One of an enum's constants, written as {@link #nameOf} gives it. */
  static <E extends Enum<E>> SettingType<E> choice(Class<E> choices) {
    return value ->
        Arrays.stream(choices.getEnumConstants())
            .filter(choice -> nameOf(choice).equals(value.text()))
            .findFirst()
            .orElseThrow(value::unknown);
  }

  /** Returns a constant's name as users write it: {@code exactly-once} for {@code EXACTLY_ONCE}. */
  static String nameOf(Enum<?> choice) {
    return choice.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
