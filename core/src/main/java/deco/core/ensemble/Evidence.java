package deco.core.ensemble;

import deco.core.engine.Forecast;
import deco.core.engine.SeriesTime;
import deco.core.engine.TimeGrid;
import deco.core.linear.DenseFeatures;
import deco.core.linear.Task;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * All that a forecast rests on, in the order in which it is made: the {@link #raw} scores, the
 * {@link #shared} ones, the {@link #base}, the predictor's {@link #own} scores, and the {@link
 * #mixed} ones. One of these is filled for many rows, so a row that waits for its label keeps its
 * {@link #forecast}.
 */
final class Evidence {

  private final double[] raw;
  private final double[] shared;
  private final double[] base;
  private final double[] own;
  private final double[] mixed;

  private final List<Opinion> opinions;
  private Opinion[][] byRole = {};

  /** The same as places among all opinions. */
  private int[][] places = {};

  private final RowView row;
  private final @Nullable Evidence narrower;
  private @Nullable Evidence spare;
  private SharedModel model = SharedModel.NONE;
  private TimeGrid grid = TimeGrid.COUNTED;
  private long step;
  private long distance = 1;
  private double lowest = Double.NEGATIVE_INFINITY;
  private double unit = 1;
  private double unseen;
  private boolean isOfUsualRow;

  /** Its ends are NaN if there is no interval. */
  private double lower = Double.NaN;

  private double upper = Double.NaN;
  private double seasonal = Double.NaN;

  private Evidence(double[] shared, List<Opinion> opinions, double[] mixed) {
    raw = shared;
    this.shared = shared;
    base = mixed;
    own = mixed;
    this.mixed = mixed;
    this.opinions = opinions;
    row = RowView.NONE;
    narrower = null;
  }

  private Evidence(int outputs, List<Opinion> opinions, RowView row, @Nullable Evidence narrower) {
    raw = new double[outputs];
    shared = new double[outputs];
    base = new double[outputs];
    own = new double[outputs];
    mixed = new double[outputs];
    this.opinions = opinions;
    this.row = row;
    this.narrower = narrower;
  }

  /** Returns room for what some experts say, on top of that for a narrower scope. */
  public static Evidence empty(
      Task task,
      List<? extends ExpertModel> experts,
      DenseFeatures features,
      @Nullable Evidence narrower) {
    boolean hasTerms = experts.stream().anyMatch(expert -> expert.role() == ExpertModel.Role.TERMS);
    Evidence evidence =
        new Evidence(
            task.outputs(),
            experts.stream().map(expert -> expert.newOpinion(task.outputs())).toList(),
            hasTerms ? new RowView(features, task.outputs()) : RowView.NONE,
            narrower);
    evidence.places =
        Arrays.stream(ExpertModel.Role.values())
            .map(
                role ->
                    IntStream.range(0, experts.size())
                        .filter(i -> experts.get(i).role() == role)
                        .toArray())
            .toArray(int[][]::new);
    evidence.byRole =
        Arrays.stream(evidence.places)
            .map(
                places ->
                    Arrays.stream(places).mapToObj(evidence.opinions::get).toArray(Opinion[]::new))
            .toArray(Opinion[][]::new);
    return evidence;
  }

  /** Returns further room of the same shape, for forecasts beside this one. */
  public Evidence spare(Supplier<Evidence> make) {
    if (spare == null) {
      spare = make.get();
    }
    return spare;
  }

  /** Returns the shared model's scores, which the caller writes. */
  public double[] raw() {
    return raw;
  }

  /** Returns the shared model's scores in the series' units. */
  public double[] shared() {
    return shared;
  }

  /** Returns the scores of the {@link Blend}. */
  public double[] base() {
    return base;
  }

  /** Returns the scores of the {@link Stack}. */
  public double[] own() {
    return own;
  }

  /** Returns the scores of the forecast. */
  public double[] mixed() {
    return mixed;
  }

  /** Returns the evidence of the predictor that shares less, or null if there is none. */
  public @Nullable Evidence narrower() {
    return narrower;
  }

  /** Returns one opinion for each expert. */
  public List<Opinion> opinions() {
    return opinions;
  }

  @SuppressWarnings("EnumOrdinal") // The list is made in that order.
  Opinion[] opinions(ExpertModel.Role role) {
    return byRole[role.ordinal()];
  }

  /** Returns where the experts of a role are among all. */
  @SuppressWarnings("EnumOrdinal") // The array is made in that order.
  public int[] places(ExpertModel.Role role) {
    return places[role.ordinal()];
  }

  public SharedModel model() {
    return model;
  }

  /** Returns what the experts of terms know of the row. */
  public RowView row() {
    return row;
  }

  /** Starts from the raw scores that a model gave. */
  public void calibrate(SharedModel source, Calibration units) {
    model = source;
    units.apply(raw, shared);
  }

  /** Starts a row that lies at a step of a series, whose predictions have a lower bound. */
  public void place(SeriesTime series, long rowStep, double bound) {
    moveTo(series.grid(), rowStep, bound);
    distance = Math.max(1, Math.abs(rowStep - series.step()));
    seasonal = Double.NaN;
  }

  /** Gives the row its place once its label is known, which may have changed the grid. */
  public void moveTo(TimeGrid newGrid, long rowStep, double bound) {
    grid = newGrid;
    step = rowStep;
    lowest = bound;
  }

  public TimeGrid grid() {
    return grid;
  }

  /** Returns the number of the row's step on the {@link #grid}. */
  public long step() {
    return step;
  }

  /** Returns how many steps lie between the row and the last label, and at least 1. */
  public long distance() {
    return distance;
  }

  /** Returns the least score that may be predicted. */
  public double lowest() {
    return lowest;
  }

  /**
   * Returns the recent error of the base at this distance: 1 for classes, and 0 until it is known.
   */
  public double unit() {
    return unit;
  }

  void setUnit(double recentError) {
    unit = recentError;
  }

  /** Returns the shared model's effect of features that the series has never varied. */
  public double unseen() {
    return unseen;
  }

  /** Returns whether the experts saw the row without those features. */
  public boolean isOfUsualRow() {
    return isOfUsualRow;
  }

  public void setUnseen(boolean isUsual, double effect) {
    isOfUsualRow = isUsual;
    unseen = effect;
  }

  /** Returns the lower end of the interval, or NaN if there is none. */
  public double lower() {
    return lower;
  }

  public double upper() {
    return upper;
  }

  public void setInterval(double from, double to) {
    lower = from;
    upper = to;
  }

  /** Sets the latest label at the same point of the season. It is only a baseline. */
  void setSeasonal(double label) {
    seasonal = label;
  }

  /** Returns a copy of the result, with all that a late label needs if that is asked for. */
  Forecast forecast(Task task, boolean withOpinions) {
    double[] scores = mixed.clone();
    List<double[]> basis = List.of();
    if (withOpinions) {
      basis = new ArrayList<>(List.of(shared.clone()));
      for (Opinion opinion : opinions) {
        basis.add(opinion.scores().clone());
        basis.add(opinion.inputs().clone());
      }
    }
    return new Forecast(
        task,
        scores,
        lower,
        upper,
        narrower == null ? scores : narrower.mixed.clone(),
        seasonal,
        distance,
        basis,
        null);
  }

  /** Returns the evidence that a waiting row has kept. */
  static Evidence of(Forecast served) {
    List<double[]> basis = served.basis();
    List<Opinion> opinions = new ArrayList<>();
    for (int i = 1; i < basis.size(); i += 2) {
      opinions.add(new Opinion(basis.get(i), basis.get(i + 1)));
    }
    Evidence evidence =
        new Evidence(basis.isEmpty() ? served.scores() : basis.get(0), opinions, served.scores());
    evidence.setInterval(served.lower(), served.upper());
    evidence.seasonal = served.seasonal();
    return evidence;
  }
}
