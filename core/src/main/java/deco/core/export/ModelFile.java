package deco.core.export;

import com.grack.nanojson.JsonObject;
import com.grack.nanojson.JsonParser;
import com.grack.nanojson.JsonParserException;
import deco.core.BadInputException;
import deco.core.model.Frame;
import deco.core.model.LinearModel;
import deco.core.model.StandardizedModel;
import deco.core.model.UnitBallModel;
import deco.core.network.Schema;
import deco.core.settings.LearnerSetting;
import deco.core.settings.Setting;
import deco.core.settings.Settings;
import deco.core.settings.Value;
import deco.core.text.Encodings;
import deco.core.text.Texts;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The content of a {@code model.json}.
 *
 * @param settings those that the model was made with, as text by key
 * @param samples how many were learned, or -1 if the document does not say
 * @param agents each agent's model; none if they were left out to fit a Kafka record
 */
public record ModelFile(
    Map<String, String> settings,
    long samples,
    Schema schema,
    LinearModel network,
    List<LinearModel> agents) {
  static final String FORMAT = "deco-model";
  static final int VERSION = 1;

  public static ModelFile read(Path path) {
    return parse(Encodings.read(path), "the model " + Texts.quote(path));
  }

  /** Reads a document. {@code name} says in a refusal which it was. */
  public static ModelFile parse(String json, String name) {
    try {
      return of(JsonParser.object().from(json));
    } catch (JsonParserException e) {
      throw new BadInputException(
          "Cannot use "
              + name
              + ": it is not a whole JSON object, at line "
              + e.getLinePosition()
              + ", column "
              + e.getCharPosition()
              + ".",
          e);
    } catch (BadInputException e) {
      throw new BadInputException("Cannot use " + name + ": " + e.getMessage(), e);
    }
  }

  private static ModelFile of(JsonObject document) {
    if (!FORMAT.equals(document.get("format"))) {
      throw new BadInputException("it is not a model.json of deco's.");
    }
    if (document.getInt("version", 0) != VERSION) {
      throw new BadInputException(
          "its format has version "
              + Texts.quote(String.valueOf(document.get("version")))
              + ", and this release reads version "
              + VERSION
              + ".");
    }
    Map<String, String> settings = new TreeMap<>();
    field(document, "settings", JsonObject.class)
        .forEach((key, value) -> settings.put(key, text(value)));
    List<?> names = field(document, "features", List.class);
    if (!names.isEmpty()) {
      settings.put(LearnerSetting.FEATURES.key(), text(names));
    }
    Schema schema = Schema.of(pick(settings, LearnerSetting.values()));
    List<?> entries = field(document, "agents", List.class);
    List<LinearModel> agents = entries.stream().map(entry -> model(entry, schema)).toList();
    if (!agents.isEmpty() && agents.size() != schema.roster().size()) {
      throw new BadInputException(
          "it has " + agents.size() + " models for " + schema.roster().size() + " agents.");
    }
    return new ModelFile(
        settings,
        document.getLong("samples", -1),
        schema,
        model(document.get("network"), schema),
        agents);
  }

  private static String text(@Nullable Object value) {
    return value instanceof List<?> list
        ? Value.join(list.stream().map(String::valueOf).toList())
        : String.valueOf(value);
  }

  private static Settings pick(Map<String, String> settings, Setting... wanted) {
    Settings picked = Settings.defaults();
    for (Setting setting : wanted) {
      String text = settings.get(setting.key());
      picked = text == null ? picked : picked.with(setting, text);
    }
    return picked;
  }

  /** Returns those of the listed settings that the model was made with. */
  public Settings settings(Setting... wanted) {
    return pick(settings, wanted);
  }

  private static <T> T field(@Nullable Object object, String key, Class<T> type) {
    if (object instanceof JsonObject fields && type.isInstance(fields.get(key))) {
      return type.cast(fields.get(key));
    }
    throw new BadInputException("the field " + key + " is missing or damaged.");
  }

  private static LinearModel model(@Nullable Object entry, Schema schema) {
    if (!(entry instanceof JsonObject fields && fields.has("centres"))) {
      return new UnitBallModel(numbers(entry, "weights", schema.dimension()));
    }
    int length = schema.dimension() + 1;
    return new StandardizedModel(
        numbers(entry, "weights", length),
        new Frame(numbers(entry, "centres", length), numbers(entry, "scales", length)));
  }

  private static double[] numbers(@Nullable Object entry, String key, int length) {
    List<?> list = field(entry, key, List.class);
    double[] numbers =
        list.stream()
            .mapToDouble(
                value -> value instanceof Number number ? number.doubleValue() : Double.NaN)
            .toArray();
    if (numbers.length != length || !Arrays.stream(numbers).allMatch(Double::isFinite)) {
      throw new BadInputException("the field " + key + " must have " + length + " finite numbers.");
    }
    return numbers;
  }

  /** Returns the model of the agent with this name or number. */
  public LinearModel agent(String name) {
    int agent = schema.roster().require(name);
    if (agents.isEmpty()) {
      throw new BadInputException(
          "The model holds only the network's weights: the agents' were too large for a Kafka"
              + " record.");
    }
    return agents.get(agent);
  }
}
