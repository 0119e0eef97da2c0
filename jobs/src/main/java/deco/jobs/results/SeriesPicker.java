package deco.jobs.results;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import deco.core.model.Horizon;
import deco.core.model.ModelFile;
import deco.core.model.Scorer;
import deco.core.plan.SeriesNames;
import deco.jobs.config.JobSettings;
import deco.jobs.report.Templates;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * The series that a page's reader can pick from, the worst first. The script {@code series.js}
 * shows them, and the template {@code picker} calls the methods.
 *
 * @param count how many series there are, on the page or not
 */
public record SeriesPicker(String label, long count, List<Choice> series) {
  public static final SeriesPicker NONE = new SeriesPicker("", 0, List.of());
  private static final int MOST_FOUND = 50;
  private static final int MOST_STEPS = 400;

  record Choice(String name, @JsonUnwrapped SeriesRows rows) {}

  /** What the reader of the live page has picked, and has typed. */
  public record Query(String picked, String text) {}

  static SeriesPicker of(WorstSeries worst) {
    List<Choice> choices = new ArrayList<>();
    for (WorstSeries.Series one : worst.series()) {
      if (one.rows() != null && !one.rows().label().isEmpty()) {
        choices.add(new Choice(one.name(), one.rows()));
      }
    }
    return choices.isEmpty()
        ? NONE
        : new SeriesPicker(
            requireNonNullElse(worst.label(), ""),
            Math.max(choices.size(), worst.seriesCount()),
            choices);
  }

  /** Adds the forecasts of a model's series that answer a query. A model has no past rows. */
  public SeriesPicker with(Scorer scorer, Query query) {
    ModelFile model = scorer.file();
    if (!model.forecasts() || model.schema().loss().outputs() > 1) {
      return this;
    }
    Horizon ahead = model.settings(List.of(JobSettings.AHEAD)).find(JobSettings.AHEAD).orElse(null);
    SeriesRows.Maker maker = new SeriesRows.Maker(scorer, ahead, model.spec().zone(), MOST_STEPS);
    Map<String, Choice> choices = new LinkedHashMap<>();
    series.forEach(choice -> choices.put(choice.name, choice));
    SeriesNames names = SeriesNames.of(model.schema());
    String text = query.text.toLowerCase(Locale.ROOT);
    List<SeriesNames.Place> places = scorer.places().toList();
    for (SeriesNames.Place place : places) {
      String name = WorstSeries.nameOf(names, place);
      String lower = name.toLowerCase(Locale.ROOT);
      boolean hasRoom = choices.size() < series.size() + MOST_FOUND;
      if (name.equals(query.picked) || lower.equals(text) || (hasRoom && lower.contains(text))) {
        choices.computeIfAbsent(name, unused -> new Choice(name, maker.of(place, List.of())));
      }
    }
    choices.values().removeIf(choice -> choice.rows.prediction().isEmpty());
    return new SeriesPicker(
        WorstSeries.labelOf(model.schema()),
        Math.max(count, places.size()),
        List.copyOf(choices.values()));
  }

  boolean lacksSome() {
    return count > series.size();
  }

  long held() {
    return series.size();
  }

  String attribute() {
    return Templates.attribute(this);
  }
}
