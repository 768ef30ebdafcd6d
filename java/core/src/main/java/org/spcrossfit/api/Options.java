package org.spcrossfit.api;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.spcrossfit.internal.choice.Approx;
import org.spcrossfit.internal.choice.Choice;
import org.spcrossfit.internal.choice.DummyPattern;
import org.spcrossfit.internal.choice.FamilyName;
import org.spcrossfit.internal.choice.FieldCorrelation;
import org.spcrossfit.internal.choice.Method;
import org.spcrossfit.internal.choice.Tiles;

/**
 * The settings of a fit. Immutable: each method that takes a value checks it and returns a changed
 * copy, and the method of the same name without one reads it.
 */
public final class Options implements Cloneable, Serializable {
  private static final long serialVersionUID = 1L;

  private String clusters = "auto";
  private String covariance = "exponential";
  private double nu = Double.NaN;
  private double rmax = Double.NaN;
  private PairCorrelation pcf;
  private boolean pcfCorrection = true;
  private int folds = 5;
  private int repeats = 1;
  private Learner learner = Learner.spline();
  private String approx = "exact";
  private String tiles = "dirichlet";
  private String dummies = "stratified";
  private int dummyCount;
  private int resolution;
  private int timeSteps;
  private String method = "cl";
  private int maxIterations = 100;
  private long seed;
  private int threads;
  private int[] foldLabels;
  private double taper;
  private int[] workingGrid;
  private String intensity;
  private IntensityFunction intensityFunction;
  private Map<String, Double> start = Map.of();
  private List<String> set = List.of();

  private Options() {}

  /** The defaults, which are those of the R and Python packages. */
  public static Options defaults() {
    return new Options();
  }

  /**
   * What the intervals rest on: "auto" measures the clustering scale by scale; Poisson, Thomas,
   * MatClust, Cauchy, VarGamma and LGCP are families.
   */
  public String clusters() {
    return clusters;
  }

  /** Sets {@link #clusters()}. */
  public Options clusters(String value) {
    List<String> allowed = new ArrayList<>(Choice.labels(FamilyName.values()));
    allowed.add(0, FamilyName.AUTO);
    return with("clusters", o -> o.clusters = Choices.one("clusters", value, allowed));
  }

  /** An LGCP's correlation function: exponential, gaussian or matern. */
  public String covariance() {
    return covariance;
  }

  /** Sets {@link #covariance()}. */
  public Options covariance(String value) {
    return with(
        "covariance",
        o -> o.covariance = Choices.one("covariance", value, FieldCorrelation.values()));
  }

  /** The fixed shape of VarGamma or of a Matérn LGCP; NaN means -1/4 and 1 respectively. */
  public double nu() {
    return nu;
  }

  /** Sets {@link #nu()}. */
  public Options nu(double value) {
    return with("nu", o -> o.nu = value);
  }

  /** The contrast's largest distance; NaN means a quarter of the window's shorter side. */
  public double rmax() {
    return rmax;
  }

  /** Sets {@link #rmax()}. */
  public Options rmax(double value) {
    return with("rmax", o -> o.rmax = Choices.positive("rmax", value));
  }

  /** A known pair correlation, or null to estimate it. */
  public PairCorrelation pcf() {
    return pcf;
  }

  /** Sets {@link #pcf()}. */
  public Options pcf(PairCorrelation value) {
    return with("pcf", o -> o.pcf = value);
  }

  /** Whether to allow for what the fit absorbs of the clustering, and for noise in its estimate. */
  public boolean pcfCorrection() {
    return pcfCorrection;
  }

  /** Sets {@link #pcfCorrection()}. */
  public Options pcfCorrection(boolean value) {
    return with("pcf_correction", o -> o.pcfCorrection = value);
  }

  /** The number of folds; 1 does not split. */
  public int folds() {
    return folds;
  }

  /** Sets {@link #folds()}. */
  public Options folds(int value) {
    return with("folds", o -> o.folds = Choices.between("folds", value, 1, 100));
  }

  /** How many random splits are averaged. */
  public int repeats() {
    return repeats;
  }

  /** Sets {@link #repeats()}. */
  public Options repeats(int value) {
    return with("repeats", o -> o.repeats = Choices.between("repeats", value, 1, 10_000));
  }

  /** How the nuisance is estimated. */
  public Learner learner() {
    return learner;
  }

  /** Sets {@link #learner()}. */
  public Options learner(Learner value) {
    return with("learner", o -> o.learner = Objects.requireNonNull(value, "learner"));
  }

  /** The scheme for the integral: exact, quadrature or logistic. */
  public String approx() {
    return approx;
  }

  /** Sets {@link #approx()}. */
  public Options approx(String value) {
    return with("approx", o -> o.approx = Choices.one("approx", value, Approx.values()));
  }

  /** The quadrature scheme's weights: dirichlet or counting. */
  public String tiles() {
    return tiles;
  }

  /** Sets {@link #tiles()}. */
  public Options tiles(String value) {
    return with("tiles", o -> o.tiles = Choices.one("tiles", value, Tiles.values()));
  }

  /** The logistic scheme's dummy process: stratified, poisson, baseline or pilot. */
  public String dummies() {
    return dummies;
  }

  /** Sets {@link #dummies()}. */
  public Options dummies(String value) {
    return with("dummies", o -> o.dummies = Choices.one("dummies", value, DummyPattern.values()));
  }

  /** The expected number of dummy points; 0 means four for each event. */
  public int dummyCount() {
    return dummyCount;
  }

  /** Sets {@link #dummyCount()}. */
  public Options dummyCount(int value) {
    return with(
        "dummy_count", o -> o.dummyCount = Choices.between("dummy_count", value, 4, 100_000_000));
  }

  /** Pixels along the longer side where a fine grid is needed; 0 means automatic. */
  public int resolution() {
    return resolution;
  }

  /** Sets {@link #resolution()}. */
  public Options resolution(int value) {
    return with("resolution", o -> o.resolution = Choices.between("resolution", value, 2, 10_000));
  }

  /** Time slices of the exact scheme where time is continuous; 0 means automatic. */
  public int timeSteps() {
    return timeSteps;
  }

  /** Sets {@link #timeSteps()}. */
  public Options timeSteps(int value) {
    return with(
        "time_steps", o -> o.timeSteps = Choices.between("time_steps", value, 1, 1_000_000));
  }

  /** Composite (cl), weighted composite (wcl) or quasi-likelihood (ql). */
  public String method() {
    return method;
  }

  /** Sets {@link #method()}. */
  public Options method(String value) {
    return with("method", o -> o.method = Choices.one("method", value, Method.values()));
  }

  /** The most steps that a solver may take. */
  public int maxIterations() {
    return maxIterations;
  }

  /** Sets {@link #maxIterations()}. */
  public Options maxIterations(int value) {
    return with(
        "max_iterations",
        o -> o.maxIterations = Choices.between("max_iterations", value, 1, 100_000));
  }

  /** The seed of every random choice; 0 unless set. */
  public long seed() {
    return seed;
  }

  /** Sets {@link #seed()}. */
  public Options seed(long value) {
    return with("seed", o -> o.seed = value);
  }

  /** How many threads work on a fit; 0 means all cores. Results do not depend on it. */
  public int threads() {
    return threads;
  }

  /** Sets {@link #threads()}. */
  public Options threads(int value) {
    return with("threads", o -> o.threads = Choices.between("threads", value, 1, 1024));
  }

  /** Each event's fold, or null for random labels. */
  public int[] foldLabels() {
    return foldLabels == null ? null : foldLabels.clone();
  }

  /** Sets {@link #foldLabels()}: any integers, one for each event as given. */
  public Options foldLabels(int[] value) {
    return with("fold_labels", o -> o.foldLabels = value == null ? null : value.clone());
  }

  /** The share of g(0) - 1 below which the weights ignore g - 1; 0 means no taper. */
  public double taper() {
    return taper;
  }

  /** Sets {@link #taper()}; Guan, Jalilian and Waagepetersen use 0.01. */
  public Options taper(double value) {
    if (!(value >= 0 && value < 1)) {
      throw input("taper must be at least 0 and below 1 (0.01 is usual), but is %s.", value);
    }
    return with("taper", o -> o.taper = value);
  }

  /** The columns and rows of quasi-likelihood's working grid, or null for automatic. */
  public int[] workingGrid() {
    return workingGrid == null ? null : workingGrid.clone();
  }

  /** Sets {@link #workingGrid()}. */
  public Options workingGrid(int columns, int rows) {
    Choices.between("working_grid", columns, 1, 4096);
    Choices.between("working_grid", rows, 1, 4096);
    return with("working_grid", o -> o.workingGrid = new int[] {columns, rows});
  }

  /** The expression of a general model, or null. */
  public String intensity() {
    return intensity;
  }

  /** Sets a general model as an expression in {@code eta}, parameters and covariates. */
  public Options intensity(String expression) {
    return with(
        "intensity",
        o -> {
          o.intensity = expression;
          o.intensityFunction = null;
        });
  }

  /** The code of a general model, or null. */
  public IntensityFunction intensityFunction() {
    return intensityFunction;
  }

  /** Sets a general model as code, in place of an expression. */
  public Options intensityFunction(IntensityFunction function) {
    return with(
        "intensity",
        o -> {
          o.intensityFunction = function;
          o.intensity = null;
        });
  }

  /** A general model's parameters and their starting values, in order. */
  public Map<String, Double> start() {
    return start;
  }

  /** Adds a parameter to {@link #start()}; the name {@code eta} sets the nuisance's start. */
  public Options start(String name, double value) {
    if (!Double.isFinite(value)) {
      throw input("The starting value of %s must be a finite number, but is %s.", name, value);
    }
    Map<String, Double> values = new LinkedHashMap<>(start);
    values.put(name, value);
    return with("start", o -> o.start = Collections.unmodifiableMap(values));
  }

  /** Whether the option of this name, as R and Python write it, has been set. */
  public boolean isSet(String name) {
    return set.contains(name);
  }

  private Options with(String name, Consumer<Options> change) {
    try {
      Options copy = (Options) super.clone();
      change.accept(copy);
      copy.set = Stream.concat(set.stream(), Stream.of(name)).distinct().toList();
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }
}
