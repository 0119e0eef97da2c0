package deco.core.sites;

import static org.assertj.core.api.Assertions.assertThat;

import deco.core.Fixtures;
import deco.core.Sample;
import deco.core.agent.Simulator;
import deco.core.metrics.Totals;
import deco.core.plan.Network;
import java.util.ArrayList;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Three sites of two agents, which exchange out of step, against each of them alone. */
class SiteFallbackTest extends SiteFixture {
  private static final int SITES = 3;
  private static final String AMOUNTS = "learner=auto recipe=2 features=a,b,c";

  /** How the made-up sites differ. */
  enum Sites {
    ALIKE,
    HEAVY_TAILS,
    OPPOSITE_EFFECTS,
    OTHER_LEVELS,
    OTHER_UNITS,
    OPPOSITE_CLASSES;

    String settings() {
      return this == OPPOSITE_CLASSES ? AMOUNTS + " loss=logistic" : AMOUNTS;
    }

    Sample row(int site, Random random) {
      double[] row = Fixtures.gaussian(random, 3, 1);
      if (this == HEAVY_TAILS) {
        row[2] = Math.exp(2 * row[2]);
      }
      int sign = this == OPPOSITE_EFFECTS || this == OPPOSITE_CLASSES ? 1 - site : 1;
      double effect = sign * (10 * row[0] - 5 * row[1]) + 2 * Math.min(row[2], 10);
      double label = 100 + effect + 2 * random.nextGaussian();
      return Sample.dense(
          0,
          row,
          switch (this) {
            case OTHER_LEVELS -> label + 1000 * site;
            case OTHER_UNITS -> label * Math.pow(30, site);
            case OPPOSITE_CLASSES -> label > 100 ? 1 : 0;
            default -> label;
          });
    }

    /** Returns each site's rows: always the same ones, in the order that a seed gives. */
    List<List<Sample>> shuffled(int rows, long seed) {
      Random values = new Random(1);
      Random order = new Random(seed);
      List<List<Sample>> all = new ArrayList<>();
      for (int site = 0; site < SITES; site++) {
        List<Sample> own = new ArrayList<>();
        while (own.size() < rows) {
          own.add(row(site, values));
        }
        Collections.shuffle(own, order);
        all.add(
            IntStream.range(0, rows)
                .mapToObj(i -> Sample.dense(i % 2, own.get(i).values(), own.get(i).label()))
                .toList());
      }
      return all;
    }
  }

  /** Returns each site's totals, when each publishes after every so many of its rows. */
  private List<Totals> together(String settings, List<List<Sample>> rows, int interval) {
    log.clear();
    List<Site> sites =
        IntStream.range(0, SITES).mapToObj(i -> new Site("s" + i, settings.split(" "))).toList();
    int[] starts = random.ints(SITES, 0, interval).toArray();
    for (int row = 0; row < rows.get(0).size(); row++) {
      for (int site = 0; site < SITES; site++) {
        sites.get(site).simulator.offer(rows.get(site).get(row));
        if ((starts[site] + row) % interval == 0) {
          sites.get(site).publish();
          sites.forEach(Site::hear);
        }
      }
    }
    assertThat(warnings).isEmpty();
    return sites.stream().map(site -> site.simulator.finish().now().totals()).toList();
  }

  @ParameterizedTest
  @EnumSource
  void atAnyIntervalASiteLosesAtMostOnePercentMoreThanAlone(Sites kind) {
    List<List<Sample>> rows = kind.shuffled(1200, 0);
    Network network = Fixtures.network(kind.settings() + " agents=2");
    List<Double> alone =
        rows.stream()
            .map(own -> Simulator.run(network, own, prediction -> {}).now().totals().meanLoss())
            .toList();
    for (int interval : new int[] {4, 60, 700}) {
      List<Totals> together = together(kind.settings(), rows, interval);
      for (int site = 0; site < SITES; site++) {
        assertThat(together.get(site).meanAloneLoss()).isEqualTo(alone.get(site));
        assertThat(together.get(site).meanLoss()).isLessThanOrEqualTo(1.01 * alone.get(site));
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  @Tag("long")
  void overAHundredShufflesNoSiteLosesTwoPercentMoreThanAlone(Sites kind) {
    DoubleSummaryStatistics ratios = new DoubleSummaryStatistics();
    for (int seed = 0; seed < 100; seed++) {
      for (Totals site : together(kind.settings(), kind.shuffled(1200, seed), 10 << (seed % 7))) {
        ratios.accept(site.meanLoss() / site.meanAloneLoss());
      }
    }
    System.out.printf(
        Locale.ROOT,
        "%s: %.3f of alone on average, and at most %.3f%n",
        kind,
        ratios.getAverage(),
        ratios.getMax());
    assertThat(ratios.getMax()).isLessThanOrEqualTo(1.02);
  }

  @ParameterizedTest
  @EnumSource(names = {"HEAVY_TAILS", "OPPOSITE_CLASSES"})
  void aSiteThatHearsNoPeerGainsNothing(Sites kind) {
    Site site = new Site("a", kind.settings().split(" "));
    kind.shuffled(600, 0).get(0).forEach(site.simulator::offer);
    Totals totals = site.simulator.finish().now().totals();
    assertThat(totals.meanLoss()).isEqualTo(totals.meanAloneLoss());
  }

  @Test
  void sitesThatAreAlikeGain() {
    Totals all = Totals.sum(together(AMOUNTS, Sites.HEAVY_TAILS.shuffled(1200, 0), 4));
    assertThat(all.meanLoss()).isLessThan(0.97 * all.meanAloneLoss());
  }

  /** So nothing of a kept row or of a replayed example is in them. */
  @Test
  void aSiteSendsTheSameBytesWhetherOrNotItsExpertsKeepRows() {
    List<List<Sample>> rows = Sites.HEAVY_TAILS.shuffled(600, 0);
    List<List<byte[]>> sent = new ArrayList<>();
    for (String experts : List.of("history,neighbours,neural", "history")) {
      random.setSeed(1);
      now = 1_000_000;
      together(AMOUNTS + " experts=" + experts, rows, 50);
      sent.add(log.stream().map(Transport.Keyed::value).toList());
    }
    assertThat(sent.get(0)).hasSize(SITES * 600 / 50).containsExactlyElementsOf(sent.get(1));
  }
}
