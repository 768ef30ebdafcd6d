package org.spcrossfit.bridge;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Set;
import org.spcrossfit.internal.inference.Wald;
import org.spcrossfit.internal.model.Expression;
import org.spcrossfit.internal.pcf.ClusterFit;
import org.spcrossfit.internal.pipeline.Coefficients;
import org.spcrossfit.internal.pipeline.FitQuestions;
import org.spcrossfit.internal.pipeline.FitResult;
import org.spcrossfit.internal.pipeline.FittedModel;
import org.spcrossfit.internal.pipeline.Fitter;
import org.spcrossfit.internal.pipeline.GroupFits;
import org.spcrossfit.internal.pipeline.Job;
import org.spcrossfit.internal.projection.Systems;
import org.spcrossfit.internal.support.Bundle;
import org.spcrossfit.internal.support.Products;
import org.spcrossfit.internal.support.Workers;

/** The operations that fit a model, or use a fitted one. */
final class FitOperations {
  private FitOperations() {}

  static Bundle names(Bundle request) {
    return new Bundle().putStrings("names", Expression.parse(request.string("expression")).names());
  }

  static Bundle fit(Bundle request, Host host, Workers workers) {
    Job job = Requests.job(request, host);
    FitResult fit = Fitter.fit(job, workers);
    return withLearner(fit.toBundle().putAll("model", Requests.space(job)), "learner", fit);
  }

  static Bundle fitGroups(Bundle request, Host host, Workers workers) {
    Job job = Requests.job(request, host);
    GroupFits fits =
        GroupFits.fit(job, request.ints("events/group"), request.strings("groups"), workers);
    Bundle reply = fits.toBundle();
    for (int g = 0; g < fits.groups().size(); g++) {
      reply.putAll("fits/" + g + "/model", Requests.space(job));
      withLearner(reply, "fits/" + g + "/learner", fits.groups().get(g).fit());
    }
    return reply;
  }

  /** From the entries names, coef, vcov, df and perhaps directions. */
  static Coefficients coefficients(Bundle request) {
    double[] coef = request.doubles("coef");
    double[] flat = request.doubles("vcov");
    Requests.requireLength("covariances", "values", flat.length, coef.length * coef.length);
    return new Coefficients(
        request.strings("names"),
        coef,
        Products.rows(flat, coef.length),
        request.doubles("df"),
        null,
        request.has("directions") ? request.integer("directions") : 1);
  }

  static FittedModel model(Bundle request, Host host) {
    return FittedModel.fromBundle(
        request.under("model"), new HostRegressor.Held(host, HostRegressor.STORED));
  }

  static Bundle wald(Bundle request) {
    Wald test = coefficients(request).test(request.strings("terms"), request.strings("term_of"));
    return new Bundle()
        .put("statistic", test.statistic())
        .put("df", test.df())
        .put("df2", test.df2())
        .put("p", test.p());
  }

  static Bundle pairCorrelation(Bundle request, Workers workers) {
    ClusterFit clusters = ClusterFit.fromBundle(request.under("clusters"));
    double[] r = request.doubles("r");
    double[] lag = request.has("lag") ? request.doubles("lag") : new double[1];
    if (lag.length != 1) {
      Requests.requireLength("distances", "lags", lag.length, r.length);
    }
    double[] g = new double[r.length];
    double[] k = new double[r.length];
    for (int i = 0; i < r.length; i++) {
      workers.checkpoint();
      double apart = lag[lag.length == 1 ? 0 : i];
      if (r[i] < 0 || apart < 0) {
        throw input("Distances and lags cannot be negative, but one is %s.", Math.min(r[i], apart));
      }
      g[i] = Double.isNaN(r[i] + apart) ? Double.NaN : clusters.g(r[i], apart);
      k[i] = Double.isNaN(r[i]) ? Double.NaN : clusters.k(r[i]);
    }
    return new Bundle().put("g", g).put("K", k);
  }

  static Bundle predict(Bundle request, Host host, Workers workers) {
    Job job = Requests.job(request, host);
    FitQuestions questions = questions(job, request, host, workers);
    if (!request.has("at/count")) {
      double[] times = Requests.optional(request, "at/t");
      if (times != null && (times.length > 1 || (times.length == 1 && Double.isNaN(times[0])))) {
        throw input("A map is for one time, which must not be missing.");
      }
      double time = times == null || times.length == 0 ? Double.NaN : times[0];
      if (request.flag("write") && questions.hasFinerMap()) {
        questions.mapByBands(
            time,
            (grid, firstRow, values) ->
                host.ask(
                    withSystem(grid.toBundle(), job)
                        .putStrings("ask", "write")
                        .putInts("first_row", firstRow)
                        .put("values", values)));
      }
      return withSystem(questions.map(time).toBundle(), job);
    }
    Bundle at = request.under("at");
    return new Bundle()
        .put(
            "intensity",
            questions.at(
                at.integer("count"),
                Requests.optional(at, "x"),
                Requests.optional(at, "y"),
                HostSpace.system(at),
                Requests.optional(at, "t"),
                Set.copyOf(Requests.texts(at, "given"))));
  }

  static Bundle curves(Bundle request, Host host, Workers workers) {
    return questions(request, host, workers).curves(request.number("level")).toBundle();
  }

  static Bundle diagnose(Bundle request, Host host, Workers workers) {
    double sigma = Requests.numberOrNaN(request, "sigma");
    Job job = Requests.job(request, host);
    return withSystem(questions(job, request, host, workers).diagnose(sigma).toBundle(), job);
  }

  static Bundle nodes(Bundle request, Host host, Workers workers) {
    return questions(request, host, workers).nodes().toBundle();
  }

  static Bundle simulate(Bundle request, Host host, Workers workers) {
    FitQuestions.Simulated drawn =
        questions(request, host, workers)
            .simulate(request.integer("nsim"), OptionsReader.seed(request));
    return SimulationOperations.pooled(drawn.patterns()).putStrings("warnings", drawn.warnings());
  }

  static Bundle withSystem(Bundle map, Job job) {
    Systems systems = job.domain().plane().systems();
    return systems == null ? map : map.putStrings("crs", (String) systems.user().definition());
  }

  private static FitQuestions questions(Bundle request, Host host, Workers workers) {
    return questions(Requests.job(request, host), request, host, workers);
  }

  private static FitQuestions questions(Job job, Bundle request, Host host, Workers workers) {
    return new FitQuestions(
        job, model(request, host), request.has("type") ? request.string("type") : null, workers);
  }

  /** Adds the number of the learner that the host must store, if the fit exists and has one. */
  private static Bundle withLearner(Bundle reply, String name, FitResult fit) {
    if (fit != null && fit.model().regression() instanceof HostRegressor.Held held) {
      reply.putInts(name, held.id());
    }
    return reply;
  }
}
