package deco.cli.serve;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import deco.core.input.Encodings;
import deco.core.input.Settings;
import deco.core.model.ModelFile;
import deco.io.json.Json;
import deco.io.kafka.Topic;
import deco.jobs.config.JobSettings;
import deco.jobs.config.Location;
import deco.jobs.config.ModelAssembler;
import deco.jobs.config.OutputKind;
import deco.jobs.results.Status;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/**
 * Where a job's models and status are: beside a {@code model.json}, in an output directory, or in
 * the topics of an output.
 */
public record JobOutput(Location place, Settings settings) {
  /** Returns a follower of the newest model. {@code name} says in a refusal which it was. */
  public LatestRecord<ModelFile> models(String name) {
    if (!place.isTopic()) {
      return LatestRecord.of(modelFile(), bytes -> ModelFile.parse(Encodings.decode(bytes), name));
    }
    ModelAssembler assembler = new ModelAssembler(name);
    return LatestRecord.of(
        topic(OutputKind.MODEL),
        records -> {
          for (byte[] record : records) {
            assembler.add(record);
          }
          return assembler.take();
        });
  }

  public Path modelFile() {
    return Files.isDirectory(place.path())
        ? place.path().resolve(OutputKind.MODEL.file())
        : place.path();
  }

  LatestRecord<JsonNode> statuses() {
    return place.isTopic()
        ? LatestRecord.of(
            topic(OutputKind.STATUS),
            records -> records.stream().reduce((earlier, later) -> later).map(JobOutput::status))
        : LatestRecord.of(modelFile().resolveSibling(OutputKind.STATUS.file()), JobOutput::status);
  }

  /** Reads a status. Anyone may write beside a job, so what is no JSON gives a missing node. */
  static JsonNode status(byte[] record) {
    try {
      return Json.parse(record);
    } catch (UncheckedIOException e) {
      return MissingNode.getInstance();
    }
  }

  /** The address may name the job's output or its models topic. */
  public Topic topic(OutputKind kind) {
    Topic given = place.topic(settings);
    return given.sibling(
        requireNonNull(kind.topic(given.sibling(given.name().replaceFirst("\\.models$", "")))));
  }

  /**
   * Returns the job's input topic as its status names it. A record from Kafka may not send the
   * user's credentials to brokers that the user has not named.
   */
  Optional<Topic> input(Status.Source named) {
    Optional<Location> given = settings.find(JobSettings.INPUT).filter(Location::isTopic);
    if (given.isPresent()) {
      return Optional.of(given.get().topic(settings));
    }
    return Optional.of(new Topic(named.servers(), named.topic(), settings.withPrefix("kafka.")))
        .filter(
            topic -> !place.isTopic() || topic.servers().equals(place.topic(settings).servers()));
  }
}
