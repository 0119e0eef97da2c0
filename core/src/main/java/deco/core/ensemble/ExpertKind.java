package deco.core.ensemble;

import deco.core.paper.Loss;
import deco.core.state.Part;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.function.Function;

/** The kinds of {@link Expert}. Each is saved under its name, with the version of its layout. */
@SuppressWarnings("ImmutableEnumChecker") // The functions have no state.
enum ExpertKind {
  /** Tracking: a correction of the shared model for the next step. */
  CORRECTION(
      1,
      spec -> new Corrector(spec.scalar(), spec.boundsSteps()),
      (spec, in) -> new Correction(in.number(), in.number())),

  /** Levels, seasons and the series' own effects, for any distance. */
  HISTORY(
      1,
      spec ->
          new HistoryExpert(spec.scalar(), spec.features().count(), spec.layout(), !spec.isLight()),
      (spec, in) -> new HistoryModel(spec.loss().classifies(), spec.features().count()).read(in)),

  /** The latest of many classes. */
  CLASSES(
      1,
      spec -> new ClassHistory(spec.loss().outputs()),
      (spec, in) -> ClassHistory.read(spec.loss().outputs(), in)),

  /**
   * The nearest of the series' latest rows. The network sees their answer, so they come before it.
   */
  NEIGHBOURS(
      1,
      spec -> new NeighbourExpert(spec.task(), spec.features(), spec.layout()),
      (spec, in) -> new NeighbourModel(spec.task(), spec.features()).read(in)),

  /** A neural network, whose first layer the agents share. */
  NEURAL(
      1,
      spec -> new NeuralExpert(spec.task(), spec.features(), spec.layout()),
      (spec, in) -> new NeuralModel(spec.task(), spec.features()).read(in));

  /** The names that users choose experts by. */
  static final List<String> NAMES = List.of("history", "neighbours", "neural");

  private final int version;
  private final Function<EnsembleSpec, Expert> learner;
  private final BiFunction<EnsembleSpec, Part.Reader, ExpertModel> model;

  ExpertKind(
      int version,
      Function<EnsembleSpec, Expert> learner,
      BiFunction<EnsembleSpec, Part.Reader, ExpertModel> model) {
    this.version = version;
    this.learner = learner;
    this.model = model;
  }

  static List<ExpertKind> named(String name, Loss loss) {
    if (name.equals("history")) {
      return loss.outputs() == 1 ? List.of(CORRECTION, HISTORY) : List.of(CLASSES);
    }
    return List.of(valueOf(name.toUpperCase(Locale.ROOT)));
  }

  String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  int version() {
    return version;
  }

  Expert create(EnsembleSpec spec) {
    return learner.apply(spec);
  }

  ExpertModel load(EnsembleSpec spec, Part part) {
    return model.apply(spec, part.open(version));
  }
}
