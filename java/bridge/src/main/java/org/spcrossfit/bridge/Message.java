package org.spcrossfit.bridge;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.Float8Vector;
import org.apache.arrow.vector.IntVector;
import org.apache.arrow.vector.VarCharVector;
import org.spcrossfit.internal.support.Bundle;

/** Named Arrow vectors on their way across the bridge. It owns them, and is not thread-safe. */
final class Message {
  private final Map<String, FieldVector> vectors = new LinkedHashMap<>();

  /** Takes over the vector, in place of any other of that name. */
  void add(String name, FieldVector vector) {
    FieldVector replaced = vectors.put(name, vector);
    if (replaced != null) {
      replaced.close();
    }
    if (!(vector instanceof Float8Vector) && vector.getNullCount() > 0) {
      throw input("%s has a missing value. Remove or replace it.", name);
    }
  }

  void addAll(Bundle bundle) {
    bundle.entries().forEach((name, values) -> add(name, Vectors.of(name, values)));
  }

  Map<String, FieldVector> vectors() {
    return Collections.unmodifiableMap(vectors);
  }

  String[] types() {
    return vectors.values().stream().map(Message::type).toArray(String[]::new);
  }

  <V extends FieldVector> V get(String name, Class<V> type) {
    FieldVector vector = vectors.get(name);
    if (!type.isInstance(vector)) {
      throw new IllegalArgumentException(
          "The message has no " + type.getSimpleName() + " named " + name);
    }
    return type.cast(vector);
  }

  /** Moves the content to the heap, freeing each vector as soon as it is copied. */
  Bundle drain() {
    Bundle bundle = new Bundle();
    try {
      vectors.forEach(
          (name, vector) -> {
            if (vector instanceof Float8Vector doubles) {
              bundle.put(name, Vectors.doubles(doubles));
            } else if (vector instanceof IntVector ints) {
              bundle.putInts(name, Vectors.ints(ints));
            } else {
              bundle.putStrings(name, Vectors.strings((VarCharVector) vector));
            }
            vector.clear();
          });
    } finally {
      clear();
    }
    return bundle;
  }

  void clear() {
    vectors.values().forEach(FieldVector::close);
    vectors.clear();
  }

  private static String type(FieldVector vector) {
    if (vector instanceof Float8Vector) {
      return "double";
    }
    return vector instanceof IntVector ? "int" : "string";
  }
}
