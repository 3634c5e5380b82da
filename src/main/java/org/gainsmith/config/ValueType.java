package org.gainsmith.config;

import java.math.BigDecimal;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.tomlj.TomlArray;
import org.tomlj.TomlTable;

/**
 * What a setting may hold.
 *
 * @param description completes the sentence "it must be …"
 */
public record ValueType<T>(String description, Parser<T> parser) {
  private static final int MAX_NAME_LENGTH = 100;

  /** Turns a TOML value into a setting's. */
  @FunctionalInterface
  public interface Parser<T> {
    /**
     * Returns the value, with a relative path taken from {@code folder}.
     *
     * @throws UnusableValue if it is of another type or out of range
     */
    T parse(Object value, Path folder);
  }

  /** A value does not fit its type. The message is a further hint, or empty. */
  static final class UnusableValue extends RuntimeException {
    UnusableValue(String hint) {
      super(hint);
    }
  }

  /** The same type, described with its unit. */
  public ValueType<T> in(String unit) {
    return new ValueType<>(description + ", in " + unit, parser);
  }

  public static ValueType<Integer> integer(int min, int max) {
    ValueType<Long> wide = longInteger(min, max);
    return new ValueType<>(
        wide.description, (value, folder) -> wide.parser.parse(value, folder).intValue());
  }

  /** Also takes a whole number that is written as a float, such as 1e4. */
  public static ValueType<Long> longInteger(long min, long max) {
    return new ValueType<>(
        "a whole number from " + min + (max == Long.MAX_VALUE ? " up" : " to " + max),
        (value, folder) -> {
          Number number = numeric(value);
          double real = number.doubleValue();
          require(value instanceof Long || (real == Math.rint(real) && Math.abs(real) < 0x1p53));
          require(number.longValue() >= min && number.longValue() <= max);
          return number.longValue();
        });
  }

  public static ValueType<Double> number(double min, double max) {
    return new ValueType<>(
        "a number from " + show(min) + " to " + show(max),
        (value, folder) -> {
          double number = numeric(value).doubleValue();
          require(number >= min && number <= max);
          return number;
        });
  }

  public static ValueType<Boolean> flag() {
    return new ValueType<>("true or false", (value, folder) -> as(Boolean.class, value));
  }

  public static ValueType<String> text() {
    return new ValueType<>("text in quotes", (value, folder) -> as(String.class, value));
  }

  /** Text that labels something in the results. */
  public static ValueType<String> name() {
    return new ValueType<>(
        "a name in quotes, of 1 to " + MAX_NAME_LENGTH + " characters",
        (value, folder) -> {
          String name = as(String.class, value).strip();
          require(!name.isEmpty() && name.length() <= MAX_NAME_LENGTH);
          require(name.chars().noneMatch(Character::isISOControl));
          return name;
        });
  }

  /** A path, taken from the folder of the file that holds it; {@code ~/} is the home folder. */
  public static ValueType<Path> path() {
    return new ValueType<>(
        "a path in quotes",
        (value, folder) -> {
          String text = as(String.class, value);
          require(!text.isBlank());
          try {
            return text.startsWith("~/")
                ? Path.of(System.getProperty("user.home"), text.substring(2))
                : folder.resolve(text);
          } catch (InvalidPathException e) {
            throw new UnusableValue(e.getReason());
          }
        });
  }

  /** One of an enum's constants, written in lower case. */
  public static <E extends Enum<E>> ValueType<E> choice(Class<E> type) {
    ValueType<String> words =
        oneOf(Arrays.stream(type.getEnumConstants()).map(ValueType::word).toArray(String[]::new));
    return new ValueType<>(
        words.description,
        (value, folder) ->
            Enum.valueOf(type, words.parser.parse(value, folder).toUpperCase(Locale.ROOT)));
  }

  /** One of these words, in either case. */
  public static ValueType<String> oneOf(String... words) {
    return new ValueType<>(
        Arrays.stream(words).map(ValueType::show).collect(Collectors.joining(" or ")),
        (value, folder) ->
            Arrays.stream(words)
                .filter(as(String.class, value).strip()::equalsIgnoreCase)
                .findFirst()
                .orElseThrow(() -> new UnusableValue("")));
  }

  /** A list; a lone value counts as a list of one. */
  public static <T> ValueType<List<T>> listOf(ValueType<T> element) {
    return new ValueType<>(
        "a list, each item " + element.description,
        (value, folder) ->
            items(value).stream().map(item -> element.parser.parse(item, folder)).toList());
  }

  /** Ascending PIDs, from numbers, ranges and files. */
  public static ValueType<List<Integer>> pids() {
    return pids(false);
  }

  /** As {@link #pids()}, for files that may begin with a count, as Commander's jump lists do. */
  static ValueType<List<Integer>> pids(boolean mayHaveCount) {
    return new ValueType<>(
        "a list of PIDs and ranges, such as [7, \"20-35\"], or a file of them",
        (value, folder) -> PidList.parse(items(value), folder, mayHaveCount));
  }

  /** A value as it is written in TOML. */
  public static String show(Object value) {
    if (value instanceof Double number) {
      return Double.isFinite(number) ? shortest(number) : number.toString();
    }
    if (value instanceof TomlArray || value instanceof List) {
      return items(value).stream().map(ValueType::show).collect(Collectors.joining(", ", "[", "]"));
    }
    if (value instanceof TomlTable) {
      return "a table";
    }
    if (value instanceof Enum<?> constant) {
      return show(word(constant));
    }
    if (value instanceof String || value instanceof Path) {
      StringBuilder quoted = new StringBuilder("\"");
      for (char c : value.toString().toCharArray()) {
        if (Character.isISOControl(c)) {
          quoted.append(String.format(Locale.ROOT, "\\u%04X", (int) c));
        } else {
          quoted.append(c == '"' || c == '\\' ? "\\" : "").append(c);
        }
      }
      return quoted.append('"').toString();
    }
    return value.toString();
  }

  private static String shortest(double number) {
    BigDecimal decimal = BigDecimal.valueOf(number).stripTrailingZeros();
    int exponent = decimal.precision() - decimal.scale() - 1;
    return exponent >= -3 && exponent < 6
        ? decimal.toPlainString()
        : decimal.scaleByPowerOfTen(-exponent).toPlainString() + "e" + exponent;
  }

  private static List<?> items(Object value) {
    if (value instanceof TomlArray array) {
      return array.toList();
    }
    return value instanceof List<?> list ? list : List.of(value);
  }

  private static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  private static Number numeric(Object value) {
    if (value instanceof String) {
      throw new UnusableValue("a number takes no quotes");
    }
    return as(Number.class, value);
  }

  private static <T> T as(Class<T> type, Object value) {
    require(type.isInstance(value));
    return type.cast(value);
  }

  private static void require(boolean condition) {
    if (!condition) {
      throw new UnusableValue("");
    }
  }
}
