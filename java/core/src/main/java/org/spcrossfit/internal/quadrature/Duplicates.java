package org.spcrossfit.internal.quadrature;

import java.util.BitSet;
import java.util.stream.IntStream;
import org.spcrossfit.internal.geometry.Points;
import org.spcrossfit.internal.support.Workers;

/** Counts repeated events in linear time, with a table of ints in place of a set of objects. */
final class Duplicates {
  private static final long GOLDEN = 0x9E3779B97F4A7C15L;

  private Duplicates() {}

  /** The events with the place, time and replicate of an earlier one. */
  static int count(Points events, Workers workers) {
    int[] suspects = suspects(events, workers);
    int[] table = new int[4 * Integer.highestOneBit(suspects.length)];
    int mask = table.length - 1;
    int count = 0;
    for (int i : suspects) {
      workers.checkpoint();
      int slot = hash(events, i) & mask;
      while (table[slot] != 0 && !same(events, table[slot] - 1, i)) {
        slot = (slot + 1) & mask;
      }
      count += table[slot] == 0 ? 0 : 1;
      table[slot] = i + 1;
    }
    return count;
  }

  /** The events that share a short hash with another. The bits fit a cache, unlike a full table. */
  private static int[] suspects(Points events, Workers workers) {
    int bits = 16 * Integer.highestOneBit(events.size());
    int[] key = new int[events.size()];
    workers.ranges(
        key.length,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            key[i] = Integer.reverse(hash(events, i)) & (bits - 1);
          }
        });
    BitSet once = new BitSet(bits);
    BitSet twice = new BitSet(bits);
    for (int k : key) {
      (once.get(k) ? twice : once).set(k);
    }
    return IntStream.range(0, key.length).filter(i -> twice.get(key[i])).toArray();
  }

  private static int hash(Points events, int i) {
    long hash = mix(events.replicate() == null ? 0 : events.replicate()[i], events.x()[i]);
    hash = mix(hash, events.y()[i]);
    return (int) (mix(hash, events.t() == null ? 0 : events.t()[i]) >>> 32);
  }

  /** Adding zero turns -0.0 into 0.0. */
  private static long mix(long hash, double value) {
    long bits = hash + Double.doubleToRawLongBits(value + 0.0);
    return (bits ^ (bits >>> 32)) * GOLDEN;
  }

  private static boolean same(Points events, int i, int j) {
    return events.x()[i] == events.x()[j]
        && events.y()[i] == events.y()[j]
        && (events.t() == null || events.t()[i] == events.t()[j])
        && (events.replicate() == null || events.replicate()[i] == events.replicate()[j]);
  }
}
