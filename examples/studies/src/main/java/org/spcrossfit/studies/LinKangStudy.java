package org.spcrossfit.studies;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.spcrossfit.Clusters;
import org.spcrossfit.Fit;
import org.spcrossfit.Model;
import org.spcrossfit.Raster;
import org.spcrossfit.Simulation;
import org.spcrossfit.api.Options;

/** Tables 2, 3 and 4 of Lin and Kang, beside the published figures. */
final class LinKangStudy {
  private final Runner runner;
  private final boolean asAuthors;
  private final List<Raster> fields;
  private final Map<Setting, Summary> done = new HashMap<>();
  private final List<Double> rmseRatios = new ArrayList<>();

  /** Settings that differ only in how they fit see the same patterns. */
  private record Setting(
      String window, String covar, String nuisance, String process, String model, boolean known) {
    String patterns() {
      return String.join(" ", process, window, covar, nuisance);
    }
  }

  private LinKangStudy(Runner runner, boolean asAuthors) {
    this.runner = runner;
    this.asAuthors = asAuthors;
    this.fields = LinKangDesign.fields(runner);
  }

  /** No splitting, the logistic scheme, the true family and the plain contrast. */
  static void asTheAuthorsRanIt(Runner runner) {
    new LinKangStudy(runner, true).run();
  }

  static void withDefaults(Runner runner) {
    new LinKangStudy(runner, false).run();
  }

  private void run() {
    byDesign("2, Poisson", "lin-kang-table2-poisson", "Poisson", false);
    byDesign("3, LGCP with an estimated pair correlation", "lin-kang-table3-lgcp", "LGCP", false);
    byDesign("3, LGCP with a known pair correlation", "lin-kang-table3-lgcp", "LGCP", true);
    Table table = table("4, a misspecified nuisance", "process", "model");
    for (Csv.Row paper : Csv.published("lin-kang-table4-misspecified")) {
      String process = paper.text("Process");
      String model = paper.text("Model");
      Setting setting = new Setting(paper.text("Window"), "dep", "poly", process, model, false);
      row(table, setting, process, model, paper);
    }
    print(table);
  }

  private void byDesign(String title, String file, String process, boolean known) {
    Table table = table(title, "covariates", "nuisance");
    List<Estimate> small = new ArrayList<>();
    for (Csv.Row paper : Csv.published(file)) {
      String covar = paper.text("Covar");
      String nuisance = paper.text("Nuisance");
      Setting setting = new Setting(paper.text("Window"), covar, nuisance, process, "semi", known);
      row(table, setting, covar, nuisance, paper);
      if (setting.window().equals("small")) {
        small.addAll(done.get(setting).runs());
      }
    }
    Summary pooled = new Summary(small);
    table.note(
        "Over the small windows, 95%% coverage is %s and mean SE / rMSE is %s."
            .formatted(
                pooled.coverage95().format(1),
                Table.number(pooled.meanSe().value() / pooled.rmse().value(), 3)));
    print(table);
  }

  private Table table(String title, String second, String third) {
    return new Table(
        "Table %s, %s (%d runs, %s fields)"
            .formatted(
                title,
                asAuthors ? "as the authors ran it" : "with the defaults",
                runner.runs(),
                runner.fields().isPresent() ? "the authors'" : "simulated"),
        "window",
        second,
        third,
        "bias × 100",
        "rMSE",
        "mean SE",
        "90% coverage",
        "95% coverage");
  }

  private void print(Table table) {
    table.note(
        "Published figures are in brackets. On average the rMSE is %s times the published one."
            .formatted(Table.number(Figure.mean(rmseRatios, ratio -> ratio).value(), 3)));
    rmseRatios.clear();
    runner.print(table);
  }

  private void row(Table table, Setting setting, String second, String third, Csv.Row paper) {
    Summary ours = done.computeIfAbsent(setting, this::simulate);
    String suffix = setting.known() ? "_known_pcf" : "";
    rmseRatios.add(ours.rmse().value() / paper.number("rMSE"));
    Stream<String> figures =
        Stream.of(
            beside(ours.bias().times(100), paper.number("bias_x100"), 2),
            beside(ours.rmse(), paper.number("rMSE"), 4),
            beside(ours.meanSe(), paper.number("meanSE" + suffix), 4),
            beside(ours.coverage90(), paper.number("CP90" + suffix), 1),
            beside(ours.coverage95(), paper.number("CP95" + suffix), 1));
    table.row(Stream.concat(Stream.of(setting.window(), second, third), figures).toArray());
  }

  private static String beside(Figure ours, double published, int decimals) {
    return ours.format(decimals) + " [" + Table.number(published, decimals) + "]";
  }

  private Summary simulate(Setting setting) {
    LinKangDesign design =
        LinKangDesign.of(
            fields,
            setting.window().equals("small") ? 1 : 2,
            setting.covar().equals("dep"),
            setting.nuisance().equals("poly"));
    boolean poisson = setting.process().equals("Poisson");
    Simulation simulation = design.simulation(poisson ? Clusters.poisson() : LinKangDesign.LGCP);
    Model model = design.model(setting.model());
    Options options = options(setting);
    long seed = runner.seed(setting.patterns());
    return new Summary(
        runner.each(
            setting.patterns() + " " + setting.model() + (setting.known() ? ", known pcf" : ""),
            run -> {
              Fit fit = model.options(runner.options(options, run)).fit(simulation.draw(seed, run));
              return Estimate.of(fit, "target", LinKangDesign.THETA);
            }));
  }

  private Options options(Setting setting) {
    Options options = Options.defaults();
    if (asAuthors) {
      options = options.folds(1).approx("logistic").pcfCorrection(false);
    }
    if (setting.known()) {
      return options.pcf(LinKangDesign.LGCP);
    }
    return asAuthors ? options.clusters(setting.process()) : options;
  }
}
