package deco.core.rows;

import static org.assertj.core.api.Assertions.assertThat;

import deco.core.input.Setting;
import deco.core.input.Settings;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Network;
import deco.core.plan.RowSettings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;

class FieldWatchTest {
  private final List<String> warnings = new ArrayList<>();
  private Row row;
  private FieldReader reader;
  private FieldWatch watch;

  private void open(String features) {
    Map<String, String> given =
        new HashMap<>(
            Map.of(
                "learner",
                "auto",
                "label",
                "price",
                "agents",
                "1",
                "dimension",
                "1000",
                "other-columns",
                "learn"));
    if (!features.isEmpty()) {
      given.put("features", features);
    }
    row =
        new Row(
            Network.of(Settings.of(given, Setting.join(LearnerSettings.ALL, RowSettings.ALL)))
                .schema());
    reader = new FieldReader(row, unused -> {});
    watch = new FieldWatch(row, warnings::add);
  }

  private void read(int count, IntFunction<Map<String, Object>> record) {
    for (int i = 0; i < count; i++) {
      watch.onSample(reader.fill(Flattener.flatten(record.apply(i))).toSample());
    }
  }

  @Test
  void eachNewFieldAndEachFieldWithNewCategoriesGetsOneNote() {
    open("area,colour=red");
    read(5, i -> Map.of("id", i, "area", i, "colour", "red", "price", 1));
    assertThat(warnings).isEmpty();
    read(5, i -> Map.of("area", i, "colour", "tint" + i, "floor", i, "price", 1));
    assertThat(warnings).hasSize(2);
    assertThat(warnings.get(0)).startsWith("The field 'floor' is new");
    assertThat(warnings.get(1)).startsWith("The field 'colour' has the new category 'tint0'");
    read(30_000, i -> Map.of("key" + i, 1, "price", 1));
    assertThat(warnings).hasSize(50).last().asString().endsWith("get no note.");
  }

  @Test
  void onlyAFieldWhoseValuesNeverRepeatIsNamedAsAnId() {
    open("");
    Random random = new Random(1);
    read(
        30_000,
        i ->
            Map.of(
                "order", "o" + i, "user", "u" + random.nextInt(100_000), "serial", i, "price", 1));
    assertThat(warnings)
        .singleElement()
        .asString()
        .startsWith("The field 'order' has had a new value");
  }

  @Test
  void aLabelIsTakenAsRenamedOnlyWhileANewFieldStandsInItsPlace() {
    open("area");
    read(5, i -> Map.of("area", i, "floor", i, "price", 1));
    read(500, i -> Map.of("area", i, "floor", i, "asked_by", "web"));
    assertThat(watch.lostLabel()).isEmpty();
    read(20, i -> Map.of("area", i, "floor", i, "cost", 1));
    assertThat(watch.lostLabel()).contains("the label 'price'", "renamed to 'cost'.");
    assertThat(warnings).containsOnlyOnce(watch.lostLabel());
    read(1, i -> Map.of("area", i, "price", 1));
    read(1000, i -> Map.of("area", i, "cost", 1));
    assertThat(watch.lostLabel()).isEmpty();
    assertThat(warnings)
        .last()
        .asString()
        .startsWith("The last 1,000 records lack the label 'price'");
  }
}
