package org.spcrossfit.internal.estimation;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.rng.sampling.ArraySampler;
import org.spcrossfit.api.Options;
import org.spcrossfit.internal.model.Sample;
import org.spcrossfit.internal.quadrature.Quadrature;
import org.spcrossfit.internal.support.Streams;

/** A thinning of the events in use: each has a label from 0 to {@code count - 1}. */
@SuppressWarnings("ArrayRecordComponent")
record Folds(Quadrature quadrature, int[] labels, int count) {
  private static final int MOST = 100;

  static Folds one(Quadrature quadrature) {
    return new Folds(quadrature, new int[quadrature.events().size()], 1);
  }

  /** The user's labels, or equally many of each label in random order. */
  static Folds of(Quadrature quadrature, Options options, int repeat, List<String> warnings) {
    int events = quadrature.events().size();
    if (options.foldLabels() != null) {
      return given(quadrature, options.foldLabels(), warnings);
    }
    int[] labels = new int[events];
    Arrays.setAll(labels, event -> event % options.folds());
    ArraySampler.shuffle(Streams.of(options.seed(), "folds", repeat), labels);
    return new Folds(quadrature, labels, options.folds());
  }

  private static Folds given(Quadrature quadrature, int[] all, List<String> warnings) {
    int[] used = Arrays.stream(quadrature.eventSource()).map(source -> all[source]).toArray();
    int[] distinct = Arrays.stream(used).distinct().sorted().toArray();
    if (distinct.length > MOST) {
      throw input("There are %d fold labels, and the limit is %d.", distinct.length, MOST);
    }
    int[] labels = Arrays.stream(used).map(label -> Arrays.binarySearch(distinct, label)).toArray();
    int[] sizes = new int[distinct.length];
    Arrays.stream(labels).forEach(label -> sizes[label]++);
    double expected = (double) labels.length / distinct.length;
    if (Arrays.stream(sizes).anyMatch(n -> Math.abs(n - expected) > 5 * Math.sqrt(expected))) {
      warnings.add(
          "The folds have very unequal sizes %s. Labels must be drawn at random with equal chances."
              .formatted(Arrays.toString(sizes)));
    }
    return new Folds(quadrature, labels, distinct.length);
  }

  Sample fold(int label) {
    return Sample.of(quadrature, event -> labels[event] == label, 1.0 / count);
  }

  Sample complement(int label) {
    return Sample.of(quadrature, event -> labels[event] != label, (count - 1.0) / count);
  }
}
