package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import deco.core.CompressorPlugin;
import deco.core.LossPlugin;
import deco.core.PotentialPlugin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Builds the manual's plug-in as the manual says, and runs it beside some that are only named in a
 * jar.
 */
public class PluginTest {
  private static final String SMALL = "--agents 4 --dimension 5";
  private static final String OWN = "--compressor ternary --loss slope:1 --potential own-se";

  @TempDir static Path jars;
  private static Path stream;

  @TempDir Path temp;

  /** The absolute loss, times a number. */
  public record Slope(double slope) implements LossPlugin {
    public Slope() {
      this(1);
    }

    @Override
    public String name() {
      return "slope";
    }

    @Override
    public LossPlugin with(String value) {
      return new Slope(Double.parseDouble(value));
    }

    @Override
    public double value(double score, double label) {
      return slope * Math.abs(score - label);
    }

    @Override
    public double slope(double score, double label) {
      return slope * Math.signum(score - label);
    }
  }

  /** The paper's shifted exponential. */
  public static class OwnSe implements PotentialPlugin {
    @Override
    public String name() {
      return "own-se";
    }

    @Override
    public double logValue(long t, double x) {
      return x * x / (2 * (t + 1.0)) - Math.log(t + 1.0) / 2;
    }
  }

  /** Sends a multiple of the vector. */
  public record Times(double factor) implements CompressorPlugin {
    public Times() {
      this(1);
    }

    @Override
    public String name() {
      return "times";
    }

    @Override
    public CompressorPlugin with(String value) {
      return new Times(Double.parseDouble(value));
    }

    @Override
    public void encode(double[] vector, long seed, Writer out) {
      for (double value : vector) {
        out.writeFloat(factor * value);
      }
    }

    @Override
    public void decode(Reader in, long seed, double[] vector) {
      for (int i = 0; i < vector.length; i++) {
        vector[i] = in.readFloat();
      }
    }
  }

  private static void tool(String name, Object... words) {
    String[] arguments = Cli.split(words).toArray(new String[0]);
    assertThat(ToolProvider.findFirst(name).orElseThrow().run(System.out, System.err, arguments))
        .isZero();
  }

  @BeforeAll
  static void build() throws Exception {
    Path example = Cli.ROOT.resolve("examples/plugin");
    Path classes = jars.resolve("classes");
    Path core =
        Path.of(CompressorPlugin.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    tool("javac", "-proc:none -cp", core, "-d", classes, example.resolve("Ternary.java"));
    tool("jar", "cf", jars.resolve("ternary.jar"), "-C", classes, ". -C", example, "META-INF");
    Path services = Files.createDirectories(jars.resolve("more/META-INF/services"));
    for (Class<?> plugin : List.of(Slope.class, OwnSe.class, Times.class)) {
      Files.writeString(services.resolve(plugin.getInterfaces()[0].getName()), plugin.getName());
    }
    tool("jar", "cf", jars.resolve("more.jar"), "-C", jars.resolve("more"), ".");
    stream = jars.resolve("stream.jsonl");
    Cli.ok("generate --samples 400", SMALL, "--output", stream);
  }

  private Object[] learning(String flags) {
    return new Object[] {
      SMALL, flags, "--overwrite --input", stream, "--output", temp.resolve("out")
    };
  }

  private double regret(String flags) throws IOException {
    Cli.ok("simulate --evaluate --plugins", jars, learning(flags));
    return Cli.json(temp.resolve("out/summary.json")).get("network_regret").asDouble();
  }

  @Test
  void theExampleLearnsAlikeInTheSimulatorAndOnFlink() throws IOException {
    Cli grid =
        Cli.ok(
            "experiment grid --horizon 100 --seeds 1 --parallelism 2 --sweep"
                + " engine=simulator,flink",
            SMALL,
            OWN,
            "--plugins",
            jars,
            "--output",
            temp);
    assertThat(grid.err()).doesNotContain("Warning");
    List<Map<String, String>> rows = GridTest.rows(temp.resolve("results.csv"));
    assertThat(rows)
        .map(row -> Double.parseDouble(row.get("network_regret")))
        .containsOnly(regret(OWN));
    // Each of 400 messages has a float, and one or two bits for each coordinate.
    assertThat(Long.parseLong(rows.get(0).get("payload_bits")))
        .isStrictlyBetween(400L * 37, 400L * 42);
  }

  @Test
  void copiesOfTheLossAndThePotentialLearnWhatTheOriginalsDo() throws IOException {
    assertThat(regret("--compressor identity --loss slope --potential own-se"))
        .isCloseTo(regret("--compressor identity"), withinPercentage(1e-3));
  }

  @Test
  void contractionIsMeasuredBeforeTheRun() {
    assertThat(
            Cli.json(Cli.ok("plan --json --compressor times:0.5 --plugins", jars).out())
                .get("alpha")
                .asDouble())
        .isCloseTo(0.25, withinPercentage(1e-3));
    assertThat(Cli.run("simulate --plugins", jars, learning("--compressor times:3")).err())
        .contains("Warning: The compressor 'times:3' does not contract", "up to 4 times");
    assertThat(
            Cli.refused(
                "simulate --plugins", jars, learning("--compressor times:3 --gamma theory")))
        .contains("does not contract");
  }

  @Test
  void aBrokenContractIsNamed() {
    Map.of(
            "--loss slope:2", "The loss 'slope:2' has the slope",
            "--loss slope:x", "Cannot use loss 'slope:x'",
            "--compressor times:NaN", "The compressor 'times:NaN' decoded NaN",
            "--compressor ternary:1", "it takes no value",
            "--compressor ternery", "The plug-ins are 'ternary', 'times'",
            "--potential own-se --schedule theory", "only the potentials se and kt")
        .forEach(
            (flags, message) ->
                assertThat(Cli.refused("simulate --plugins", jars, learning(flags)))
                    .contains(message));
    assertThat(Cli.refused("simulate --plugins", temp.resolve("no.jar"), learning("")))
        .contains("no.jar");
  }

  @Test
  void whatNeedsAMissingPluginIsRefusedByName() throws IOException {
    Object[] state = {"--state", temp.resolve("state")};
    Cli.ok("run --plugins", jars, state, learning(OWN));
    Path model = temp.resolve("out/model.json");
    assertThat(model).content().doesNotContain("plugins");
    assertThat(Cli.refused("run", state, learning("--compressor ternary")))
        .contains("'ternary'", "--plugins");
    assertThat(Cli.refused("predict --model", model, "--input", stream))
        .contains("'slope:1'", "--plugins");
    assertThat(Cli.ok("predict --model", model, "--input", stream, "--plugins", jars).out())
        .hasLineCount(400);
  }

  @Test
  @Tag("long")
  void aClusterGetsThePluginWithTheJob() throws IOException {
    double expected = regret("--compressor ternary");
    try (Cluster cluster = new Cluster(temp)) {
      cluster.start(1);
      cluster.client(
          "run -p 2",
          Cluster.JAR,
          "--evaluate --plugins",
          jars.resolve("ternary.jar"),
          SMALL,
          "--compressor ternary --input",
          stream,
          "--output",
          temp.resolve("cluster"));
    }
    assertThat(Cli.json(temp.resolve("cluster/summary.json")).get("network_regret").asDouble())
        .isEqualTo(expected);
  }
}
