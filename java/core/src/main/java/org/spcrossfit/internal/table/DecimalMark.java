package org.spcrossfit.internal.table;

import org.spcrossfit.internal.support.NumberText;

/** What some cells show about the decimal mark: the first row with each kind of evidence, or -1. */
final class DecimalMark {
  int point = -1;
  int comma = -1;

  /** A cell such as 1,500, or 1.500, that can be read either way. */
  int ambiguous = -1;

  private boolean whole;
  private boolean trailingZero;

  void add(NumberText cell, int row) {
    if (cell.isAmbiguous()) {
      ambiguous = ambiguous < 0 ? row : ambiguous;
      trailingZero |= cell.text().endsWith("0");
    } else if (cell.withPoint() && cell.withComma()) {
      whole |= !cell.text().equals("0");
    } else if (cell.withPoint()) {
      point = point < 0 ? row : point;
    } else if (cell.withComma()) {
      comma = comma < 0 ? row : comma;
    }
  }

  void addAll(DecimalMark other) {
    point = Math.max(point, other.point);
    comma = Math.max(comma, other.comma);
  }

  /** Whether they show one mark, and never the other. */
  boolean settled() {
    return (point < 0) != (comma < 0);
  }

  /** A program that writes 900 without decimals would not write 1.200 with them. */
  boolean suggestsThousands() {
    return whole && trailingZero;
  }
}
