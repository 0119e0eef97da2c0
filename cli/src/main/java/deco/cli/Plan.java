package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.betting.Potential;
import deco.core.compression.Compressor;
import deco.core.network.Cost;
import deco.core.network.Guarantee;
import deco.core.network.Network;
import deco.core.settings.LearnerSetting;
import deco.core.settings.Settings;
import deco.core.text.Texts;
import deco.core.theory.Theory;
import deco.data.file.DataFile;
import deco.data.kafka.Topic;
import deco.data.synthetic.SyntheticStream;
import deco.jobs.JobSetting;
import deco.jobs.Run;
import deco.jobs.results.Json;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** The command {@code plan}. */
final class Plan {
  private Plan() {}

  static void run(Settings given, Terminal terminal) {
    boolean fromFile = given.has(JobSetting.INPUT) && !Topic.isAddress(given.get(JobSetting.INPUT));
    DataFile file = fromFile ? DataFile.survey(given.get(JobSetting.INPUT).path(), given) : null;
    Network network =
        Network.of(file == null ? SyntheticStream.withDimension(given) : file.settings());
    long rounds = file == null ? SyntheticStream.PAPER_ROUNDS : Run.expectedRounds(file, network);
    rounds =
        given.has(CliSetting.HORIZON)
            ? given.get(CliSetting.HORIZON).whole(1, 1_000_000_000_000L)
            : rounds;
    ObjectNode plan = of(network, rounds, given.get(CliSetting.COMPARATOR_NORM).positive(1e100));
    if (given.get(CliSetting.JSON).isOn()) {
      terminal.out().println(new String(Json.document(plan), UTF_8));
    } else {
      terminal.facts(describe(plan, network, rounds));
    }
  }

  private static ObjectNode of(Network network, long rounds, double norm) {
    Theory theory = network.theory();
    Cost cost = Cost.of(network, rounds);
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
                network.rule().messageBits(network.compressor(), network.dimension(), 0))
            .put(
                "uncompressed_bits_per_message",
                network.rule().messageBits(Compressor.NONE, network.dimension(), 0))
            .put("rounds", rounds)
            .put("substeps", whole(cost.substeps()))
            .put("payload_bits", whole(cost.bits()));
    Guarantee.regretBound(network, rounds, norm)
        .ifPresent(bound -> plan.put("comparator_norm", norm).put("regret_bound", bound));
    List<String> unmet = Guarantee.unmetConditions(network);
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
        number.apply("gamma") + " (" + network.settings().get(LearnerSetting.GAMMA).text() + ")");
    lines.put("Cost", Cost.of(network, rounds).toString());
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
    List<String> unmet = Guarantee.unmetConditions(network);
    lines.put("Conditions", unmet.isEmpty() ? "met" : "not met: " + String.join(", and ", unmet));
    return lines;
  }
}
