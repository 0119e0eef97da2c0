package deco.jobs;

import deco.core.Sample;
import deco.core.agent.Simulator;
import deco.core.input.AgentNames;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.input.Value;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Totals;
import deco.core.plan.Combinations;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Network;
import deco.core.sites.ExchangeInterval;
import deco.core.sites.SiteInbox;
import deco.core.sites.SiteMemory;
import deco.core.sites.SitePublisher;
import deco.core.sites.SiteSums;
import deco.core.sites.Transport;
import deco.jobs.config.JobConfig;
import deco.jobs.config.SiteSettings;
import deco.jobs.results.Summary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Plays a file's agents as several sites, both exchanging real messages and each alone. Messages
 * arrive at once.
 */
final class SiteSimulation {
  /** Each agent is played three times: in one job, at a site with peers, and at a site alone. */
  static final int COPIES = 3;

  private static final int DEFAULT_ROUNDS = 10;
  private static final String ORIGIN = "the simulation";

  private static final class Site {
    final int[] agents;
    final Simulator together;
    final Simulator alone;
    final SitePublisher publisher;
    final SiteInbox inbox;
    SiteMemory memory;
    long sentBytes;
    long sampleBytes;

    Site(String name, int[] agents, JobConfig config, ExchangeInterval interval) {
      this.agents = agents;
      Settings whole = config.network().settings();
      String graph = config.settings().text(LearnerSettings.GRAPH);

      Network network =
          Network.of(
                  whole
                      .with(LearnerSettings.AGENTS, agents.length)
                      .with(LearnerSettings.GRAPH, graphOfASite(graph)))
              .sharingHeapAmong(COPIES * config.network().size());
      together = new Simulator(network.asSite(true), config.runtime(), prediction -> {});
      alone = new Simulator(network, config.runtime(), prediction -> {});
      publisher = new SitePublisher(name, network, interval, 0, 0);
      inbox =
          new SiteInbox(
              publisher,
              () -> 0,
              warning -> {
                throw new IllegalStateException(warning);
              },
              () -> {});
      inbox.onCaughtUp(ORIGIN);
      memory = SiteMemory.empty(name);
    }
  }

  private final List<Site> sites = new ArrayList<>();
  private final AgentNames names;
  private final int[] siteOf;
  private final int[] numberInSite;
  private final ExchangeInterval interval;
  private final long rowsInRound;
  private long labelled;
  private long lastWindow = Long.MIN_VALUE;

  SiteSimulation(JobConfig config, Consumer<String> warnings) {
    Settings settings = config.settings();
    Network network = config.network();
    Combinations.SITES.check(settings);
    Combinations.SIMULATED_SITES.check(settings);
    interval =
        settings
            .find(SiteSettings.EXCHANGE_INTERVAL)
            .orElse(new ExchangeInterval(0, DEFAULT_ROUNDS, false));
    if (interval.rounds() == 0 && network.schema().fields().timeField() == null) {
      throw settings.refusal(
          SiteSettings.EXCHANGE_INTERVAL,
          "a file has no clock without --time-column. Give a number of rounds, such as 10.");
    }
    String graph = settings.text(LearnerSettings.GRAPH);
    if (!graphOfASite(graph).equals(graph)) {
      warnings.accept(
          "The setting graph "
              + Texts.quote(graph)
              + " holds only for all agents in one job. Within each site, the agents form a ring.");
    }
    names = network.agentNames();
    rowsInRound = (long) network.size() * network.batch();
    siteOf = new int[network.size()];
    numberInSite = new int[network.size()];
    for (int[] agents : groups(settings, names)) {
      for (int i = 0; i < agents.length; i++) {
        siteOf[agents[i]] = sites.size();
        numberInSite[agents[i]] = i;
      }
      sites.add(new Site(Integer.toString(sites.size() + 1), agents, config, interval));
    }
  }

  /** A graph that is made for one number of agents cannot be cut up. */
  private static String graphOfASite(String graph) {
    return graph.contains(":") ? "ring" : graph;
  }

  /**
   * Returns each site's agents: neighbours in the order that they are listed in, unless the setting
   * names them.
   */
  private static List<int[]> groups(Settings settings, AgentNames names) {
    Value value = new Value(SiteSettings.SITES, settings.get(SiteSettings.SITES));
    int[] all = names.inListOrder();
    if (value.numeral().matches("-?\\d+")) {
      int count = (int) value.whole(2, SiteInbox.MOST_PEERS);
      if (count > all.length) {
        throw value.refusal(
            "each site needs an agent, and there are only "
                + all.length
                + ". See --agents and --agent-column.");
      }
      return IntStream.range(0, count)
          .mapToObj(
              site ->
                  Arrays.copyOfRange(
                      all, site * all.length / count, (site + 1) * all.length / count))
          .toList();
    }
    List<int[]> groups =
        value.names().stream()
            .map(
                group ->
                    Arrays.stream(group.split("\\+", -1))
                        .mapToInt(name -> names.require(name.strip()))
                        .toArray())
            .toList();
    if (groups.size() < 2
        || groups.size() > SiteInbox.MOST_PEERS
        || !Arrays.equals(
            groups.stream().flatMapToInt(Arrays::stream).sorted().toArray(),
            IntStream.range(0, all.length).toArray())) {
      throw value.refusal(
          "expected a number, or at least two groups that name each agent once, as in a+b,c+d.");
    }
    return groups;
  }

  /** Takes the next sample, which took so many bytes of the file. */
  void offer(Sample sample, long bytes) {
    if (interval.rounds() == 0
        && sample.hasTime()
        && Math.floorDiv(sample.time(), interval.millis()) > lastWindow) {
      lastWindow = Math.floorDiv(sample.time(), interval.millis());
      exchange();
    }
    Site site = sites.get(siteOf[sample.agent()]);
    Sample own = withAgent(sample, numberInSite[sample.agent()]);
    site.together.offer(own);
    site.alone.offer(own);
    site.sampleBytes += bytes;
    if (interval.rounds() > 0
        && sample.isLabelled()
        && ++labelled / rowsInRound >= interval.rounds()) {
      labelled = 0;
      exchange();
    }
  }

  private static Sample withAgent(Sample sample, int agent) {
    int[] indices = sample.indices();
    Sample row =
        (sample.isLabelOnly()
                ? Sample.labelOnly(agent, sample.label())
                : indices == null
                    ? Sample.dense(agent, sample.values(), sample.label())
                    : Sample.sparse(agent, indices, sample.values(), sample.label()))
            .withTime(sample.time())
            .withUtcOffset(sample.utcOffset())
            .withWeight(sample.weight());
    row = sample.series() == null ? row : row.withSeries(sample.series());
    Object id = sample.id();
    return id == null
        ? row
        : id instanceof Long number ? row.withId(number) : row.withId(id.toString());
  }

  private void exchange() {
    List<SiteSums> sums = sites.stream().map(site -> site.together.group().siteSums()).toList();
    for (int i = 0; i < sites.size(); i++) {
      for (Transport.Keyed record : sites.get(i).publisher.publish(sums.get(i), 0)) {
        sites.get(i).sentBytes += record.key().length() + record.value().length;
        sites.forEach(reader -> reader.inbox.onRecord(ORIGIN, 0, record.value()));
      }
    }
    for (int i = 0; i < sites.size(); i++) {
      Site site = sites.get(i);
      site.memory = site.memory.merge(site.inbox, sums.get(i), site.publisher.moments());
      Optional.ofNullable(site.memory.offsets()).ifPresent(site.together.group()::adopt);
    }
  }

  /** Returns each site's losses, given the run of all agents in one job. */
  List<Summary.SimulatedSite> finish(MetricsAggregator oneJob) {
    List<Summary.SimulatedSite> results = new ArrayList<>();
    List<Totals> ofAgents = oneJob.agents();
    for (Site site : sites) {
      Totals together = site.together.finish().now().totals();
      results.add(
          new Summary.SimulatedSite(
              site.memory.site(),
              together.samples(),
              together.meanLoss(),
              site.alone.finish().now().totals().meanLoss(),
              Totals.sum(Arrays.stream(site.agents).mapToObj(ofAgents::get).toList()).meanLoss(),
              site.sentBytes,
              site.sampleBytes,
              Arrays.stream(site.agents).mapToObj(names::name).toList()));
    }
    return results;
  }
}
