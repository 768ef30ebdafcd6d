package org.spcrossfit.bridge;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.spcrossfit.internal.answers.Answers;
import org.spcrossfit.internal.pipeline.Job;
import org.spcrossfit.internal.pipeline.SavedFit;
import org.spcrossfit.internal.support.Bundle;
import org.spcrossfit.internal.support.Workers;

/** The operations that turn a fit into an answer. */
final class AnswerOperations {
  private AnswerOperations() {}

  static Bundle doseResponse(Bundle request, Host host, Workers workers) {
    Map<String, List<Object>> at = new LinkedHashMap<>();
    for (String name : Requests.texts(request, "at/names")) {
      at.put(name, cells(request, "at/" + at.size()));
    }
    List<Object> reference = request.has("reference") ? cells(request, "reference") : null;
    if (reference != null && reference.size() != 1) {
      throw input("reference must be one value, but has %d.", reference.size());
    }
    return answers(request, host, workers)
        .doseResponse(
            request.string("target"),
            reference == null ? null : reference.get(0),
            at,
            request.number("level"))
        .toBundle();
  }

  /** The joint job is below {@code scenario/}, and the questions about it say so. */
  static Bundle whatIf(Bundle request, Host host, Workers workers) {
    Job joint =
        Requests.job(
            request.under("scenario").putAll("model", request.under("model")),
            question -> host.ask(question.putInts("scenario", 1)));
    Map<String, String> replacements = new LinkedHashMap<>();
    for (String name : Requests.texts(request, "replaced")) {
      replacements.put(name, request.strings("replacements").get(replacements.size()));
    }
    String regions = request.has("regions") ? request.string("regions") : null;
    return FitOperations.withSystem(
        answers(request, host, workers)
            .whatIf(joint, replacements, regions, request.number("level"))
            .toBundle(),
        joint);
  }

  static Bundle confounding(Bundle request, Host host, Workers workers) {
    return answers(request, host, workers).confounding(request.number("level")).toBundle();
  }

  static Bundle placebo(Bundle request, Host host, Workers workers) {
    return answers(request, host, workers)
        .placebo(request.integer("n"), OptionsReader.seed(request), request.number("level"))
        .toBundle();
  }

  private static Answers answers(Bundle request, Host host, Workers workers) {
    return new Answers(
        new SavedFit(
            Requests.job(request, host),
            FitOperations.model(request, host),
            FitOperations.coefficients(request),
            workers));
  }

  /** Numbers or levels. */
  private static List<Object> cells(Bundle request, String name) {
    return request.entries().get(name) instanceof String[] levels
        ? List.of((Object[]) levels)
        : Arrays.stream(request.doubles(name)).<Object>mapToObj(value -> value).toList();
  }
}
