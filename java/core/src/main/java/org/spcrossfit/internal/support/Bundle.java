package org.spcrossfit.internal.support;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Arrays of doubles, ints or strings under path names: the form of messages and saved models. */
public final class Bundle {
  private final Map<String, Object> entries = new LinkedHashMap<>();

  public Bundle put(String name, double... values) {
    entries.put(name, values);
    return this;
  }

  public Bundle putInts(String name, int... values) {
    entries.put(name, values);
    return this;
  }

  public Bundle putStrings(String name, String... values) {
    entries.put(name, values);
    return this;
  }

  public Bundle putStrings(String name, List<String> values) {
    return putStrings(name, values.toArray(String[]::new));
  }

  /** Adds every entry of {@code part} as {@code prefix/name}. */
  public Bundle putAll(String prefix, Bundle part) {
    part.entries.forEach((name, values) -> entries.put(prefix + "/" + name, values));
    return this;
  }

  /** The entries below {@code prefix/}, without that prefix. */
  public Bundle under(String prefix) {
    Bundle part = new Bundle();
    String start = prefix + "/";
    entries.forEach(
        (name, values) -> {
          if (name.startsWith(start)) {
            part.entries.put(name.substring(start.length()), values);
          }
        });
    return part;
  }

  /** As {@link #under} for every first part of a name, in one pass. */
  public Map<String, Bundle> byFirstName() {
    Map<String, Bundle> parts = new LinkedHashMap<>();
    entries.forEach(
        (name, values) -> {
          int slash = name.indexOf('/');
          if (slash > 0) {
            parts
                .computeIfAbsent(name.substring(0, slash), key -> new Bundle())
                .entries
                .put(name.substring(slash + 1), values);
          }
        });
    return parts;
  }

  /** Each value is a {@code double[]}, an {@code int[]} or a {@code String[]}. */
  public Map<String, Object> entries() {
    return Collections.unmodifiableMap(entries);
  }

  public boolean has(String name) {
    return entries.containsKey(name);
  }

  public boolean isEmpty() {
    return entries.isEmpty();
  }

  public double[] doubles(String name) {
    Object values = require(name);
    if (values instanceof int[] ints) {
      return Arrays.stream(ints).asDoubleStream().toArray();
    }
    if (values instanceof double[] doubles) {
      return doubles;
    }
    throw input("%s must be numeric, but is text.", name);
  }

  public int[] ints(String name) {
    if (require(name) instanceof int[] ints) {
      return ints;
    }
    double[] values = doubles(name);
    int[] ints = new int[values.length];
    for (int i = 0; i < ints.length; i++) {
      ints[i] = (int) values[i];
      if (ints[i] != values[i]) {
        throw input("%s must be a whole number, but is %s.", name, values[i]);
      }
    }
    return ints;
  }

  public List<String> strings(String name) {
    if (require(name) instanceof String[] strings) {
      return List.of(strings);
    }
    if (doubles(name).length == 0) {
      return List.of();
    }
    throw input("%s must be text, but is numeric.", name);
  }

  public double number(String name) {
    double[] values = doubles(name);
    requireOne(name, values.length);
    return values[0];
  }

  public int integer(String name) {
    int[] values = ints(name);
    requireOne(name, values.length);
    return values[0];
  }

  public String string(String name) {
    List<String> values = strings(name);
    requireOne(name, values.size());
    return values.get(0);
  }

  /** False when absent. */
  public boolean flag(String name) {
    return has(name) && number(name) != 0;
  }

  private Object require(String name) {
    Object values = entries.get(name);
    if (values == null) {
      throw input("The entry %s is missing. If this is a saved fit, it is damaged: refit.", name);
    }
    return values;
  }

  private static void requireOne(String name, int length) {
    if (length != 1) {
      throw input("%s must be a single value, but has %d.", name, length);
    }
  }
}
