package deco.core;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.engine.AgentModel;
import deco.core.engine.Forecaster;
import deco.core.input.Settings;
import deco.core.linear.LinearModel;
import deco.core.paper.Vectors;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Network;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Networks, samples and expected values for tests. */
public final class Fixtures {
  private Fixtures() {}

  /** Makes a network from text such as "agents=4 dimension=3". */
  public static Network network(String settings) {
    Map<String, String> given = new HashMap<>();
    for (String pair : settings.trim().split(" +")) {
      given.put(pair.split("=")[0], pair.split("=")[1]);
    }
    return Network.of(Settings.of(given, LearnerSettings.ALL));
  }

  /** Returns noisy rows of a linear model, dealt out in turn. Agents' rows differ in their mean. */
  public static List<Sample> samples(int agents, int dimension, int count, long seed) {
    Random random = new Random(seed);
    double[] truth = gaussian(random, dimension, 1 / Math.sqrt(dimension));
    double[][] centres =
        Stream.generate(() -> gaussian(random, dimension, 2))
            .limit(agents)
            .toArray(double[][]::new);
    List<Sample> samples = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      double[] row = gaussian(random, dimension, 1);
      Vectors.add(row, 1, centres[i % agents]);
      samples.add(
          Sample.dense(
              i % agents,
              row,
              Vectors.dot(truth, row) / Math.max(1, Vectors.norm(row))
                  + 0.03 * random.nextGaussian()));
    }
    return samples;
  }

  public static double[] gaussian(Random random, int length, double deviation) {
    return DoubleStream.generate(() -> deviation * random.nextGaussian()).limit(length).toArray();
  }

  /** Returns the lines of a file of values from an independent implementation. */
  public static List<String> reference(String name) {
    try (InputStream in = Fixtures.class.getResourceAsStream("/reference/" + name)) {
      return new String(in.readAllBytes(), UTF_8).lines().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static Stream<String[]> referenceTable(String name) {
    return reference(name).stream().skip(1).map(line -> line.split("\t"));
  }

  /** Returns the one score that a linear model gives a row. */
  public static double score(LinearModel model, Sample row) {
    double[] scores = new double[1];
    model.score(row, scores);
    return scores[0];
  }

  /** Returns the one score that an agent's published model gives a row. */
  public static double score(Network network, AgentModel model, Sample row) {
    return forecaster(network, model).forecast(row, 1).scores()[0];
  }

  /** Opens the own series of an agent's published model. */
  public static Forecaster forecaster(Network network, AgentModel model) {
    return network.pipeline().engine().open(List.of(model)).series(model, model.parts());
  }
}
