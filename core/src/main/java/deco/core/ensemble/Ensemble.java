package deco.core.ensemble;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import deco.core.Sample;
import deco.core.engine.Forecast;
import deco.core.engine.Range;
import deco.core.engine.SeriesTime;
import deco.core.engine.TimeGrid;
import deco.core.linear.Task;
import deco.core.state.Binary;
import deco.core.state.Part;
import deco.core.state.VersionedInput;
import java.io.DataOutput;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The private parts of one series' model, as they learn: its clock, its units, its experts, and
 * their mixers. It has one more ensemble within it for each narrower scope.
 *
 * <p>A model that forecasts learns each label as if the row came only now, however long the label
 * took, and leaves the longer distances to its {@link Backtest}. Any other learns from the evidence
 * that the row was served with, and so learns to bridge the delay.
 */
final class Ensemble {
  private static final int VERSION = 1;

  private final EnsembleSpec spec;
  private final List<SharedModel> scopes;
  private final boolean hasPeers;
  private final Task task;
  private final List<Expert> experts;
  private final Clock clock;
  private final Bands bands;
  private final Predictor predictor;

  /** Null for classes, whose scores have no units, and for a model that does not forecast. */
  private final @Nullable SeriesUnits units;

  private final @Nullable Backtest backtest;
  private final @Nullable Ensemble narrower;
  private final @Nullable Fallback fallback;

  /**
   * Makes an ensemble on the shared models of some scopes, the widest first.
   *
   * @param hasPeers whether the widest is the only one with the samples of other sites
   */
  public Ensemble(EnsembleSpec spec, List<SharedModel> scopes, boolean hasPeers) {
    this(spec, scopes, hasPeers, spec.forecasts());
  }

  private Ensemble(
      EnsembleSpec spec, List<SharedModel> scopes, boolean hasPeers, boolean backtests) {
    this.hasPeers = hasPeers;
    this.spec = spec;
    this.scopes = scopes;
    task = spec.task();
    SharedModel shared = scopes.get(0);
    narrower =
        scopes.size() > 1
            ? new Ensemble(spec, scopes.subList(1, scopes.size()), false, backtests)
            : null;
    fallback = narrower == null ? null : new Fallback(task, hasPeers);
    experts = spec.newExperts();
    clock = spec.forecasts() ? new SeriesClock(spec.zone()) : Clock.STILL;
    bands = new Bands(spec, experts);
    predictor =
        new Predictor(
            spec,
            shared,
            experts,
            bands.blends(),
            bands.stack(),
            narrower == null ? null : narrower.predictor);
    units = spec.forecasts() && !spec.loss().classifies() ? new SeriesUnits(shared) : null;
    backtest = backtests ? new Backtest(spec, predictor, shared, experts, bands) : null;
  }

  public EnsembleSpec spec() {
    return spec;
  }

  /**
   * Starts a new series beside one that an earlier job saved. It learns from that one whether
   * labels can be negative, and leans on the shared models, which are trained.
   */
  public void startBeside(VersionedInput saved) throws IOException {
    Ensemble other = new Ensemble(spec, scopes, hasPeers);
    other.read(saved);
    trustShared(other.predictor.range());
  }

  private void trustShared(Range range) {
    predictor.moveTo(clock.now(), range);
    if (spec.forecasts()) {
      bands.trustShared();
    }
    if (narrower != null) {
      narrower.trustShared(range);
    }
  }

  /** Returns where the series stands. */
  public SeriesTime time() {
    return clock.now();
  }

  /** Returns the labels of the latest steps, as far as its history knows them. NaN is no label. */
  double[] lastSeason() {
    for (Expert expert : experts) {
      if (expert instanceof HistoryExpert history && time().hasBegun()) {
        return history.lastSeason(time().step());
      }
    }
    return new double[0];
  }

  /** Returns the predictor for the shared models as they are now. Ask again for each row. */
  public Predictor predictor() {
    if (narrower != null) {
      narrower.predictor();
    }
    predictor.steer(
        units == null ? Calibration.NONE : units.now(),
        fallback == null ? 0 : fallback.share(),
        fallback == null ? Double.POSITIVE_INFINITY : fallback.reach());
    return predictor;
  }

  /** Returns how often an expert has diverged and started afresh since this was last asked. */
  public int takeResets() {
    int resets = narrower == null ? 0 : narrower.takeResets();
    for (int i = 0; i < experts.size(); i++) {
      resets += experts.get(i).takeResets();
    }
    return resets;
  }

  /** Returns what a row must keep of its evidence while it waits for its label. */
  public Forecast keep(Evidence evidence) {
    return evidence.forecast(task, !spec.forecasts());
  }

  /**
   * Learns the label of a row that was served earlier.
   *
   * @param served what was {@link #keep kept} then
   * @param scratch has the shared model's raw scores as they are now
   */
  public void learnLate(Sample row, Forecast served, Evidence scratch, double weight) {
    if (spec.forecasts()) {
      predictor().complete(row, 1, scratch);
      learn(row, scratch, weight);
    } else {
      learn(row, Evidence.of(served), weight);
    }
  }

  /** Learns the label of the row that was last predicted. It overwrites the evidence. */
  public void learn(Sample row, Evidence evidence, double weight) {
    if (spec.isPlain()) {
      teachExperts(row, evidence, weight);
      return;
    }
    if (narrower != null) {
      compare(row, evidence, narrower, weight);
    }
    bands.learnInterval(evidence, row.label());
    // A resting pool must not miss a new feature, or the first time.
    boolean wakes = bands.poolRests() && (evidence.isOfUsualRow() || row.hasTime());
    if (wakes) {
      bands.wakePool();
    }
    if (wakes || evidence.isOfUsualRow()) {
      predictor.consult(row, 1, evidence, true);
    }
    if (spec.forecasts()) {
      bands.learnBlend(evidence, row.label(), weight);
      bands.learnStack(evidence, row.label(), weight);
    }
    TimeGrid before = clock.now().grid();
    Range range = predictor.range().after(row.label());
    clock.advance(row);
    if (backtest != null && bands.poolRests()) {
      backtest.testShared(row, evidence.raw(), evidence.spare(predictor::newEvidence));
    } else if (backtest != null && before.equals(clock.now().grid())) {
      backtest.test(
          row, clock.now().step(), evidence.raw(), evidence.spare(predictor::newEvidence), weight);
    }
    predictor.moveTo(clock.now(), range);
    evidence.moveTo(clock.now().grid(), clock.now().step(), range.lowest());
    teachExperts(row, evidence, weight);
    if (units != null) {
      units.learn(row, evidence.raw()[0]);
    }
    bands.advance(evidence, row.label(), weight, clock);
    if (backtest != null) {
      backtest.advance(before, row, evidence.raw());
    }
  }

  /** Weighs this scope against the narrower one, which then learns the label too. */
  private void compare(Sample row, Evidence evidence, Ensemble other, double weight) {
    Evidence alone = requireNonNull(evidence.narrower());
    double[] own = evidence.own();
    double first = own[0];
    own[0] = predictor.range().clamp(first + evidence.unseen());
    requireNonNull(fallback)
        .learn(
            task.loss(evidence.mixed(), row.label()),
            task.loss(own, row.label()),
            task.loss(alone.mixed(), row.label()),
            weight);
    own[0] = first;
    other.learn(row, alone, weight);
  }

  private void teachExperts(Sample row, Evidence evidence, double weight) {
    for (int i = 0; i < experts.size(); i++) {
      Expert expert = experts.get(i);
      if (bands.teaches(expert.role())) {
        expert.learn(row, evidence, evidence.opinions().get(i), weight);
      }
    }
  }

  /** Returns the parts that {@link EnsembleLoader} needs. */
  public List<Part> export() {
    List<Part> parts = new ArrayList<>();
    for (int i = 0; i < experts.size(); i++) {
      ExpertKind kind = spec.experts().get(i);
      parts.add(Part.of(kind.key(), kind.version(), experts.get(i)::export));
    }
    if (!spec.isPlain()) {
      parts.add(
          Part.of(
              SavedParts.MIXER,
              SavedParts.VERSION,
              numbers -> {
                predictor().export(numbers);
                bands.stack().export(numbers);
              }));
    }
    if (spec.isLight()) {
      parts.add(new Part(SavedParts.LIGHT, SavedParts.VERSION, new byte[0]));
    }
    if (narrower != null) {
      narrower.export().forEach(part -> parts.add(part.under(SavedParts.NARROWER)));
    }
    return parts;
  }

  /**
   * Returns a copy that can learn labels ahead of their rounds. Nothing that it learns comes back.
   */
  public Ensemble preview() {
    Ensemble copy =
        new Ensemble(spec, scopes.stream().map(SharedModel::frozen).toList(), hasPeers, false);
    try {
      copy.read(VersionedInput.current(Binary.toBytes(out -> write(out, false))));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return copy;
  }

  /** Writes each expert under its name and version, and then what rests on all of them. */
  public void write(DataOutput out) throws IOException {
    write(out, true);
  }

  private void write(DataOutput out, boolean withBacktest) throws IOException {
    out.writeInt(spec.layout());
    out.writeByte(experts.size());
    for (int i = 0; i < experts.size(); i++) {
      Binary.writeText(out, spec.experts().get(i).key());
      out.writeInt(spec.experts().get(i).version());
      Binary.writeBytes(out, Binary.toBytes(experts.get(i)::write));
    }
    Binary.writeBytes(out, Binary.toBytes(clock::write));
    Binary.writeBytes(out, units == null ? new byte[0] : Binary.toBytes(units::write));
    Part.of(
            SavedParts.MIXER,
            VERSION,
            numbers -> {
              predictor.range().export(numbers);
              bands.export(numbers);
            })
        .write(out);
    Part.of(
            "backtest",
            VERSION,
            withBacktest && backtest != null ? backtest::export : numbers -> {})
        .write(out);
    out.writeBoolean(narrower != null);
    if (narrower != null) {
      requireNonNull(fallback).write(out);
      narrower.write(out, withBacktest);
    }
  }

  /**
   * Restores a new ensemble. Under {@code start-from} the saved one may have had other experts:
   * those in common are taken over, and the mixers then start afresh.
   */
  public void read(VersionedInput in) throws IOException {
    List<String> keys = spec.experts().stream().map(ExpertKind::key).toList();
    if (in.version() < 3) {
      // Version 2 has a tracking agent's correction alone, without a name.
      int place = keys.indexOf(ExpertKind.CORRECTION.key());
      if (place >= 0) {
        experts.get(place).read(in, 1);
        bands.trustFirst();
      }
      return;
    }
    boolean hasSameFeatures = in.readInt() == spec.layout();
    List<String> saved = readExperts(in, keys);
    boolean hasSameExperts = saved.equals(keys);
    String first = ExpertKind.CORRECTION.key();
    if (!hasSameExperts && saved.contains(first) && keys.contains(first)) {
      bands.trustFirst();
    }
    byte[] ofClock = Binary.readBytes(in);
    if (ofClock.length > 0) {
      clock.read(VersionedInput.current(ofClock));
    }
    byte[] ofUnits = Binary.readBytes(in);
    if (ofUnits.length > 0 && units != null) {
      units.read(VersionedInput.current(ofUnits), hasSameFeatures);
    }
    Part.Reader mixers = Part.read(in).open(VERSION);
    Part.Reader origins = Part.read(in).open(VERSION);
    predictor.moveTo(clock.now(), spec.range().restore(mixers));
    if (hasSameExperts) {
      bands.restore(mixers);
    }
    if (hasSameExperts && hasSameFeatures && backtest != null) {
      backtest.restore(origins);
    }
    if (in.readBoolean()) {
      requireNonNullElseGet(fallback, () -> new Fallback(task, false)).read(in);
      requireNonNullElseGet(narrower, () -> new Ensemble(spec, scopes, false)).read(in);
    }
  }

  /** Returns the names of the experts that were saved. */
  private List<String> readExperts(VersionedInput in, List<String> keys) throws IOException {
    List<String> saved = new ArrayList<>();
    for (int left = in.readByte(); left > 0; left--) {
      String key = Binary.readText(in);
      int version = in.readInt();
      byte[] state = Binary.readBytes(in);
      saved.add(key);
      int place = keys.indexOf(key);
      if (place >= 0) {
        Part.requireKnown(key, version, spec.experts().get(place).version());
        experts.get(place).read(VersionedInput.current(state), version);
      }
    }
    return saved;
  }
}
