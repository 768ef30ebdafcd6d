package org.spcrossfit.bridge;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import org.spcrossfit.internal.quadrature.Limits;
import org.spcrossfit.internal.support.Bundle;

/** The operations of docs/bridge.md, by name. */
final class Operations {
  private Operations() {}

  static Operation named(String name) {
    return switch (name) {
      case "version" -> (request, host, workers) -> version();
      case "names" -> (request, host, workers) -> FitOperations.names(request);
      case "file_kind" -> (request, host, workers) -> TableOperations.fileKind(request);
      case "read_table" -> (request, host, workers) -> TableOperations.read(request, workers);
      case "roles" -> (request, host, workers) -> TableOperations.roles(request);
      case "column" -> (request, host, workers) -> TableOperations.column(request);
      case "type_column" -> (request, host, workers) -> StudyReader.typeColumn(request);
      case "lattice" -> (request, host, workers) -> TableOperations.lattice(request);
      case "explain" -> (request, host, workers) -> TableOperations.explain(request);
      case "event_times" -> (request, host, workers) -> TimeOperations.eventTimes(request);
      case "instants" -> (request, host, workers) -> TimeOperations.instants(request);
      case "period" -> (request, host, workers) -> TimeOperations.period(request);
      case "steps" -> (request, host, workers) -> TimeOperations.steps(request);
      case "categories" -> (request, host, workers) -> TableOperations.categories(request);
      case "limit" -> (request, host, workers) -> limit(request);
      case "outline" -> (request, host, workers) -> HostSpace.outline(request);
      case "drawing" -> (request, host, workers) -> HostSpace.drawing(Requests.job(request, host));
      case "fit" -> FitOperations::fit;
      case "fit_groups" -> FitOperations::fitGroups;
      case "wald" -> (request, host, workers) -> FitOperations.wald(request);
      case "pair_correlation" ->
          (request, host, workers) -> FitOperations.pairCorrelation(request, workers);
      case "predict" -> FitOperations::predict;
      case "curves" -> FitOperations::curves;
      case "diagnose" -> FitOperations::diagnose;
      case "dose_response" -> AnswerOperations::doseResponse;
      case "what_if" -> AnswerOperations::whatIf;
      case "confounding" -> AnswerOperations::confounding;
      case "placebo" -> AnswerOperations::placebo;
      case "nodes" -> FitOperations::nodes;
      case "simulate_fit" -> FitOperations::simulate;
      case "simulate" -> SimulationOperations::simulate;
      case "pixels" -> (request, host, workers) -> SimulationOperations.pixels(request).toBundle();
      case "field" -> SimulationOperations::field;
      default -> throw input("Unknown operation \"%s\". Reinstall the package.", name);
    };
  }

  /** Refuses what a host is about to read or expand. */
  private static Bundle limit(Bundle request) {
    if (request.has("events")) {
      Limits.requireEvents(request.number("events"));
    } else if (request.has("formula")) {
      TermCount.require(request.string("formula"));
    } else if (request.has("values")) {
      Limits.requireValues(request.string("what"), request.number("values"));
    } else {
      Limits.requireColumns(
          request.string("what"), request.number("columns"), request.number("rows"));
    }
    return new Bundle();
  }

  private static Bundle version() {
    Runtime runtime = Runtime.getRuntime();
    runtime.gc();
    try (InputStream version = Operations.class.getResourceAsStream("version.txt")) {
      return new Bundle()
          .putStrings("version", new String(version.readAllBytes(), UTF_8).strip())
          .putStrings("java", System.getProperty("java.version"))
          .put("max_heap", (double) runtime.maxMemory())
          .put("heap_used", (double) (runtime.totalMemory() - runtime.freeMemory()))
          .put("arrow_bytes", (double) Vectors.ALLOCATOR.getAllocatedMemory());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
