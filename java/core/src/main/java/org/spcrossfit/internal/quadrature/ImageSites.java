package org.spcrossfit.internal.quadrature;

import java.util.List;

/** The sites of several images, one image after another. Each has layers of its own. */
public final class ImageSites implements Sites {
  private final List<Sites> parts;
  private final int[] start;

  public ImageSites(List<Sites> parts) {
    this.parts = List.copyOf(parts);
    start = new int[parts.size() + 1];
    for (int k = 0; k < parts.size(); k++) {
      start[k + 1] = Math.addExact(start[k], parts.get(k).rows());
    }
  }

  /** An image's first row. */
  int start(int image) {
    return start[image];
  }

  /** The image that a row belongs to. */
  int image(int row) {
    int low = 0;
    for (int high = parts.size(); high - low > 1; ) {
      int middle = (low + high) >>> 1;
      if (start[middle] <= row) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }

  @Override
  public List<Sites> byImage() {
    return parts;
  }

  @Override
  public int rows() {
    return start[parts.size()];
  }

  @Override
  public double x(int row) {
    int image = image(row);
    return parts.get(image).x(row - start[image]);
  }

  @Override
  public double y(int row) {
    int image = image(row);
    return parts.get(image).y(row - start[image]);
  }

  @Override
  public double t(int row) {
    int image = image(row);
    return parts.get(image).t(row - start[image]);
  }

  @Override
  public int[] index(int layer) {
    throw new IllegalStateException("Layers belong to single images");
  }
}
