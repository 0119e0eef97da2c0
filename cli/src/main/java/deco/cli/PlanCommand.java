package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonProperty;
import deco.cli.experiment.Grid;
import deco.cli.terminal.Terminal;
import deco.core.input.Settings;
import deco.core.paper.Compressor;
import deco.core.paper.Potential;
import deco.core.paper.Theory;
import deco.core.plan.GossipCost;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Network;
import deco.core.plan.TheoremConditions;
import deco.generators.SyntheticStream;
import deco.io.infer.DataFile;
import deco.io.json.Json;
import deco.jobs.config.JobConfig;
import deco.jobs.config.JobSettings;
import deco.jobs.report.Templates;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** The command {@code plan}. */
final class PlanCommand {
  /** The answer, as {@code --json} prints it. The template {@code plan} puts it in words. */
  record Plan(
      int agents,
      long edges,
      int dimension,
      double rho,
      double spectralGap,
      double alpha,
      double gammaTheory,
      @JsonProperty("c_kt") double ktRate,
      @JsonProperty("c_se") double seRate,
      double gamma,
      long bitsPerMessage,
      long uncompressedBitsPerMessage,
      long rounds,
      BigInteger substeps,
      BigInteger payloadBits,
      @Nullable Double comparatorNorm,
      @Nullable Double regretBound,
      boolean meetsConditions,
      List<String> unmetConditions) {}

  private PlanCommand() {}

  static void run(Settings given, Terminal terminal) {
    boolean fromFile = given.has(JobSettings.INPUT) && !given.get(JobSettings.INPUT).isTopic();
    DataFile file = fromFile ? DataFile.inspect(given.get(JobSettings.INPUT).path(), given) : null;
    Network network =
        Network.of(file == null ? SyntheticStream.withDimension(given) : file.settings());
    long rounds =
        file == null ? SyntheticStream.PAPER_ROUNDS : JobConfig.expectedRounds(file, network);
    rounds = given.find(Grid.HORIZON).orElse(rounds);
    Plan plan = of(network, rounds, given.get(CommandSettings.COMPARATOR_NORM));
    if (given.get(CommandSettings.JSON)) {
      terminal.out().println(new String(Json.document(plan), UTF_8));
    } else {
      String gamma = network.settings().text(LearnerSettings.GAMMA);
      Map<String, Object> more =
          Map.of("gammaSetting", gamma, "cost", GossipCost.of(network, rounds));
      terminal.facts(Templates.facts("plan", plan, more));
    }
  }

  private static Plan of(Network network, long rounds, double norm) {
    Theory theory = network.theory();
    GossipCost cost = GossipCost.of(network, rounds);
    OptionalDouble bound = TheoremConditions.regretBound(network, rounds, norm);
    List<String> unmet = TheoremConditions.unmetConditions(network);
    return new Plan(
        network.size(),
        network.graph().edges(),
        network.dimension(),
        network.graph().spectrum().rho(),
        theory.gap(),
        theory.alpha(),
        theory.gamma(),
        theory.leastRate(Potential.KT, theory.gamma()),
        theory.leastRate(Potential.SE, theory.gamma()),
        network.gamma(),
        network.learnerFactory().messageBits(network.compressor(), network.denseDimension(), 0),
        network.learnerFactory().messageBits(Compressor.NONE, network.dimension(), 0),
        rounds,
        BigDecimal.valueOf(cost.substeps()).toBigInteger(),
        BigDecimal.valueOf(cost.bits()).toBigInteger(),
        bound.isPresent() ? norm : null,
        bound.isPresent() ? bound.getAsDouble() : null,
        unmet.isEmpty(),
        unmet);
  }
}
