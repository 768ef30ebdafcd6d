package org.spcrossfit.internal.support;

import java.util.function.Supplier;

/** A value made at first use, once, by whichever thread asks first. A failure is not kept. */
public final class Lazy<T> {
  private final Supplier<T> maker;
  private volatile T value;

  private Lazy(Supplier<T> maker) {
    this.maker = maker;
  }

  /** The maker must not return null. */
  public static <T> Lazy<T> of(Supplier<T> maker) {
    return new Lazy<>(maker);
  }

  public T get() {
    T known = value;
    return known != null ? known : make();
  }

  private synchronized T make() {
    if (value == null) {
      value = maker.get();
    }
    return value;
  }
}
