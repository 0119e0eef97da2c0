package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.cli.terminal.Terminal;
import deco.core.input.Settings;
import deco.core.input.Texts;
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
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** The command {@code plan}. */
final class PlanCommand {
  private PlanCommand() {}

  static void run(Settings given, Terminal terminal) {
    boolean fromFile = given.has(JobSettings.INPUT) && !given.get(JobSettings.INPUT).isTopic();
    DataFile file = fromFile ? DataFile.inspect(given.get(JobSettings.INPUT).path(), given) : null;
    Network network =
        Network.of(file == null ? SyntheticStream.withDimension(given) : file.settings());
    long rounds =
        file == null ? SyntheticStream.PAPER_ROUNDS : JobConfig.expectedRounds(file, network);
    rounds = given.find(CommandSettings.HORIZON).orElse(rounds);
    ObjectNode plan = of(network, rounds, given.get(CommandSettings.COMPARATOR_NORM));
    if (given.get(CommandSettings.JSON)) {
      terminal.out().println(new String(Json.document(plan), UTF_8));
    } else {
      terminal.facts(describe(plan, network, rounds));
    }
  }

  private static ObjectNode of(Network network, long rounds, double norm) {
    Theory theory = network.theory();
    GossipCost cost = GossipCost.of(network, rounds);
    ObjectNode plan =
        Json.object()
            .put("agents", network.size())
            .put("edges", network.graph().edges())
            .put("dimension", network.dimension())
            .put("rho", network.graph().spectrum().rho())
            .put("spectral_gap", theory.gap())
            .put("alpha", theory.alpha())
            .put("gamma_theory", theory.gamma())
            .put("c_kt", theory.leastRate(Potential.KT, theory.gamma()))
            .put("c_se", theory.leastRate(Potential.SE, theory.gamma()))
            .put("gamma", network.gamma())
            .put(
                "bits_per_message",
                network
                    .learnerFactory()
                    .messageBits(network.compressor(), network.denseDimension(), 0))
            .put(
                "uncompressed_bits_per_message",
                network.learnerFactory().messageBits(Compressor.NONE, network.dimension(), 0))
            .put("rounds", rounds)
            .put("substeps", whole(cost.substeps()))
            .put("payload_bits", whole(cost.bits()));
    TheoremConditions.regretBound(network, rounds, norm)
        .ifPresent(bound -> plan.put("comparator_norm", norm).put("regret_bound", bound));
    List<String> unmet = TheoremConditions.unmetConditions(network);
    plan.put("meets_conditions", unmet.isEmpty()).set("unmet_conditions", Json.tree(unmet));
    return plan;
  }

  private static BigInteger whole(double count) {
    return BigDecimal.valueOf(count).toBigInteger();
  }

  private static Map<String, String> describe(JsonNode plan, Network network, long rounds) {
    UnaryOperator<String> number = key -> Texts.number(plan.path(key).asDouble());
    Map<String, String> lines = new LinkedHashMap<>();
    lines.put(
        "Graph",
        number.apply("agents")
            + " agents, "
            + number.apply("edges")
            + " edges, rho "
            + number.apply("rho")
            + ", spectral gap "
            + number.apply("spectral_gap"));
    lines.put(
        "Compressor",
        "alpha "
            + number.apply("alpha")
            + " at dimension "
            + network.dimension()
            + "; "
            + number.apply("bits_per_message")
            + " bits a message, against "
            + number.apply("uncompressed_bits_per_message")
            + " uncompressed");
    lines.put(
        "Gamma",
        number.apply("gamma") + " (" + network.settings().text(LearnerSettings.GAMMA) + ")");
    lines.put("Cost", GossipCost.of(network, rounds).toString());
    lines.put(
        "Theorem",
        "needs gamma at most "
            + number.apply("gamma_theory")
            + ", and then ceil(c t) substeps with c at least "
            + number.apply("c_se")
            + " (se) or "
            + number.apply("c_kt")
            + " (kt)");
    if (plan.has("regret_bound")) {
      lines.put(
          "Regret bound",
          number.apply("regret_bound")
              + " after these rounds, against a model of norm "
              + number.apply("comparator_norm"));
    }
    List<String> unmet = TheoremConditions.unmetConditions(network);
    lines.put("Conditions", unmet.isEmpty() ? "met" : "not met: " + String.join(", and ", unmet));
    return lines;
  }
}
