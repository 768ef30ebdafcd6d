package org.spcrossfit.internal.table;

import java.util.BitSet;
import java.util.List;

/**
 * One row of a file, as cells with no spaces round them.
 *
 * @param number the line or worksheet row on which it starts, from 1
 * @param quoted the cells that stood in quotes
 */
record Line(long number, List<String> cells, BitSet quoted) {
  /** The number of cells up to the last that holds anything. */
  int filled() {
    int count = cells.size();
    while (count > 0 && cells.get(count - 1).isEmpty()) {
      count--;
    }
    return count;
  }

  /** Without spaces of any kind, or the mark that ends a file in DOS. */
  static String stripped(String cell) {
    int from = 0;
    int to = cell.length();
    while (from < to && isBlank(cell.charAt(from))) {
      from++;
    }
    while (to > from && isBlank(cell.charAt(to - 1))) {
      to--;
    }
    return cell.substring(from, to);
  }

  private static boolean isBlank(char c) {
    return c <= ' '
        || (c >= '\u00a0' && (Character.isSpaceChar(c) || c == '\ufeff' || c == '\u200b'));
  }
}
