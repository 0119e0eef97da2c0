package deco.io.file;

import deco.core.input.Cells;
import deco.core.input.Texts;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Where a table's header is, and what separates its cells. The fields of records have a header too,
 * on line 0.
 *
 * @param names the columns, without empty ones at the end
 * @param columns each column by its name, and by the canonical form of that
 */
public record Header(char delimiter, long line, List<String> names, Map<String, Integer> columns)
    implements Serializable {
  /** In order of preference: a file with semicolons often has commas too, in its numbers. */
  private static final String DELIMITERS = "\t;|,";

  private static final int RECORDS_TO_LOOK_AT = 200;
  private static final Pattern ROW_NUMBER =
      Pattern.compile("(?i)(.*[\\s_.])?(id|index|row|no|nr|number|n|#)\\.?");

  /** A name with a year, a month, a date or a numbered period in it. */
  private static final Pattern PERIOD =
      Pattern.compile(
          "(?i)(.*\\D)?(19|20)\\d\\d(\\d\\d){0,2}(\\D.*)?|\\d+[-/.]\\d+[-/.]\\d+"
              + "|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\\p{L}*\\W*\\d*"
              + "|(d|day|w|wk|week|month)[\\s_]?\\d+");

  private static final int FEWEST_PERIODS = 4;

  private record Candidate(Header header, boolean hasWanted, double fit) {}

  /**
   * Takes the delimiter under which most records are as wide as the header. The header is the first
   * record with a wanted name, or else the first of the usual width; what is above it is a title.
   */
  public static Header find(TextFile file, Collection<String> wanted) throws IOException {
    Set<String> keys = wanted.stream().map(Cells::canonical).collect(Collectors.toSet());
    List<Candidate> candidates = new ArrayList<>();
    for (int i = 0; i < DELIMITERS.length(); i++) {
      List<Header> records = new ArrayList<>();
      try (Lines lines = file.lines()) {
        TableRecords reader = new TableRecords(lines, DELIMITERS.charAt(i));
        while (records.size() < RECORDS_TO_LOOK_AT && reader.next(0)) {
          records.add(
              new Header(
                  DELIMITERS.charAt(i), reader.line(), withoutEmptyEnd(reader.cells()), Map.of()));
        }
      }
      choose(records, keys).ifPresent(candidates::add);
    }
    Header found =
        candidates.stream()
            .max(
                Comparator.comparing(Candidate::hasWanted)
                    .thenComparing(candidate -> candidate.header().names().size() > 1)
                    .thenComparingDouble(Candidate::fit))
            .orElseThrow(
                () ->
                    file.refusal("it has no header. The first line of a table names its columns."))
            .header();
    return of(
        found.delimiter(),
        found.line(),
        hasRowNames(file, found)
            ? Stream.concat(Stream.of(""), found.names().stream()).toList()
            : found.names());
  }

  public static Header ofFields(List<String> names) {
    return of(',', 0, List.copyOf(names));
  }

  private static Header of(char delimiter, long line, List<String> names) {
    Map<String, Integer> columns = new HashMap<>();
    IntStream.range(0, names.size()).forEach(column -> columns.put(names.get(column), column));
    IntStream.range(0, names.size())
        .forEach(column -> columns.putIfAbsent(Cells.canonical(names.get(column)), column));
    return new Header(delimiter, line, names, columns);
  }

  /**
   * R writes each row's name first, in quotes or as its number, and gives that column no cell in
   * the header.
   */
  private static boolean hasRowNames(TextFile file, Header header) throws IOException {
    try (Lines lines = file.lines()) {
      TableRecords records = header.records(lines);
      int width = records.cells().size() + 1;
      boolean areQuoted = records.text().startsWith("\"");
      boolean areNumbered =
          !header.names().isEmpty() && !ROW_NUMBER.matcher(header.names().get(0)).matches();
      boolean endsFilled = false;
      Set<String> names = new HashSet<>();
      while (names.size() < RECORDS_TO_LOOK_AT && records.next(width)) {
        List<String> cells = records.cells();
        if (cells.size() != width || !names.add(cells.get(0))) {
          return false;
        }
        areQuoted &= records.text().startsWith("\"");
        areNumbered &= cells.get(0).equals(Integer.toString(names.size()));
        endsFilled |= !cells.get(width - 1).isEmpty();
      }
      return endsFilled && (areQuoted || areNumbered);
    }
  }

  /** Returns whether the columns are the fields of records. */
  public boolean isOfFields() {
    return line == 0;
  }

  private static List<String> withoutEmptyEnd(List<String> cells) {
    int width = cells.size();
    while (width > 0 && cells.get(width - 1).isEmpty()) {
      width--;
    }
    return List.copyOf(cells.subList(0, width));
  }

  private static Optional<Candidate> choose(List<Header> records, Set<String> wanted) {
    Map<Integer, Long> widths =
        records.stream()
            .collect(
                Collectors.groupingBy(
                    record -> record.names().size(), TreeMap::new, Collectors.counting()));
    int usual =
        widths.entrySet().stream()
            .max(
                Map.Entry.<Integer, Long>comparingByValue()
                    .thenComparing(Map.Entry.comparingByKey()))
            .map(Map.Entry::getKey)
            .orElse(0);
    List<Header> wide =
        records.stream()
            .filter(
                record ->
                    2 * record.names().stream().filter(name -> !name.isEmpty()).count() > usual)
            .toList();
    double fit = (double) widths.getOrDefault(usual, 0L) / records.size();
    return wide.stream()
        .filter(record -> record.names().stream().map(Cells::canonical).anyMatch(wanted::contains))
        .findFirst()
        .map(header -> new Candidate(header, true, fit))
        .or(() -> wide.stream().findFirst().map(header -> new Candidate(header, false, fit)));
  }

  /** Opens the records, and steps over the header. */
  public TableRecords records(Lines lines) throws IOException {
    TableRecords records = new TableRecords(lines, delimiter);
    boolean more = true;
    while (more && records.line() < line) {
      more = records.next(0);
    }
    return records;
  }

  /** Returns the column with this name, or failing that one spelt alike; -1 if there is none. */
  public int column(String name) {
    Integer exact = columns.get(name);
    return exact != null ? exact : columns.getOrDefault(Cells.canonical(name), -1);
  }

  /** Returns the column with this name, and refuses the file if there is none. */
  public int require(Origin file, String name, String fix) {
    int column = column(name);
    if (column < 0) {
      throw file.refusal(
          (isOfFields() ? "no record has a field " : "there is no column ")
              + Texts.quote(name)
              + ". "
              + fix
              + (isOfFields() ? " The records have " : " The header on line " + line() + " has ")
              + Texts.quoteAll(Texts.byLikeness(name, names))
              + "."
              + layoutHint().map(hint -> " " + hint).orElse(""));
    }
    return column;
  }

  /** Says how to lay the table out, if most of its columns are named as times. */
  public Optional<String> layoutHint() {
    List<String> periods = names.stream().filter(PERIOD.asMatchPredicate()).toList();
    if (periods.size() < FEWEST_PERIODS || 2 * periods.size() <= names.size()) {
      return Optional.empty();
    }
    return Optional.of(
        "The table seems to have a column for each time, from %s to %s. To forecast, lay it out with one row for each series and time, and columns such as item, date and sales. Spreadsheets call that unpivot, and pandas melt."
            .formatted(Texts.quote(periods.get(0)), Texts.quote(periods.get(periods.size() - 1))));
  }

  /** Names a column for a message. */
  public String describe(int column) {
    return isOfFields()
        ? "the field " + Texts.quote(names.get(column))
        : "column " + (column + 1) + " (" + Texts.quote(names.get(column)) + ")";
  }
}
