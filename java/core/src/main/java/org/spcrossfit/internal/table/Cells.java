package org.spcrossfit.internal.table;

import java.util.Arrays;
import java.util.BitSet;

/**
 * One column's text, in one buffer: a million separate strings would take three times the memory.
 */
final class Cells {
  private final StringBuilder text = new StringBuilder();
  private final BitSet quoted = new BitSet();
  private int[] ends = new int[64];
  private int size;

  void add(String cell, boolean inQuotes) {
    ends = size < ends.length ? ends : Arrays.copyOf(ends, 2 * size);
    quoted.set(size, inQuotes);
    ends[size++] = text.append(cell).length();
  }

  int size() {
    return size;
  }

  String get(int row) {
    return text.substring(row == 0 ? 0 : ends[row - 1], ends[row]);
  }

  boolean wasQuoted(int row) {
    return quoted.get(row);
  }
}
