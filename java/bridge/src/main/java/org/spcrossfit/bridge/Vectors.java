package org.spcrossfit.bridge;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.spcrossfit.api.SpcrossfitException.input;

import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.BaseFixedWidthVector;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.Float8Vector;
import org.apache.arrow.vector.IntVector;
import org.apache.arrow.vector.VarCharVector;

/** Copies whole Java arrays to and from Arrow vectors, by means that need no JVM flag. */
final class Vectors {
  /** Values in one block copy: few enough for the staging buffer to stay in the cache. */
  private static final int BLOCK = 8192;

  /** All of the bridge's Arrow memory. */
  static final BufferAllocator ALLOCATOR = newAllocator();

  /** Moves {@code count} values between a staging buffer and an array, from {@code from} on. */
  private interface BlockCopy {
    void copy(ByteBuffer staged, int from, int count);
  }

  private Vectors() {}

  /** A new vector, which the caller closes, from a double[], an int[] or a String[]. */
  static FieldVector of(String name, Object array) {
    if (array instanceof double[] values) {
      return filled(
          new Float8Vector(name, ALLOCATOR),
          values.length,
          (staged, from, count) -> staged.asDoubleBuffer().put(values, from, count));
    }
    if (array instanceof int[] values) {
      return filled(
          new IntVector(name, ALLOCATOR),
          values.length,
          (staged, from, count) -> staged.asIntBuffer().put(values, from, count));
    }
    return text(name, (String[]) array);
  }

  /** A null becomes NaN. */
  static double[] doubles(Float8Vector vector) {
    double[] values = new double[vector.getValueCount()];
    read(vector, (staged, from, count) -> staged.asDoubleBuffer().get(values, from, count));
    if (vector.getNullCount() > 0) {
      for (int i = 0; i < values.length; i++) {
        values[i] = vector.isNull(i) ? Double.NaN : values[i];
      }
    }
    return values;
  }

  static int[] ints(IntVector vector) {
    int[] values = new int[vector.getValueCount()];
    read(vector, (staged, from, count) -> staged.asIntBuffer().get(values, from, count));
    return values;
  }

  static String[] strings(VarCharVector vector) {
    String[] values = new String[vector.getValueCount()];
    for (int i = 0; i < values.length; i++) {
      values[i] = new String(vector.get(i), UTF_8);
    }
    return values;
  }

  private static FieldVector filled(BaseFixedWidthVector vector, int length, BlockCopy stage) {
    int width = vector.getTypeWidth();
    byte[] bytes = new byte[Math.min(length, BLOCK) * width];
    ByteBuffer staged = ByteBuffer.wrap(bytes).order(ByteOrder.nativeOrder());
    vector.allocateNew(Math.max(length, 1));
    ArrowBuf data = vector.getDataBuffer();
    for (int from = 0; from < length; from += BLOCK) {
      int count = Math.min(BLOCK, length - from);
      stage.copy(staged, from, count);
      data.setBytes((long) from * width, bytes, 0, (long) count * width);
    }
    vector.getValidityBuffer().setOne(0L, (length + 7L) / 8);
    vector.setValueCount(length);
    return vector;
  }

  private static void read(BaseFixedWidthVector vector, BlockCopy unstage) {
    int width = vector.getTypeWidth();
    int length = vector.getValueCount();
    byte[] bytes = new byte[Math.min(length, BLOCK) * width];
    ByteBuffer staged = ByteBuffer.wrap(bytes).order(ByteOrder.nativeOrder());
    for (int from = 0; from < length; from += BLOCK) {
      int count = Math.min(BLOCK, length - from);
      vector.getDataBuffer().getBytes((long) from * width, bytes, 0, count * width);
      unstage.copy(staged, from, count);
    }
  }

  private static FieldVector text(String name, String[] values) {
    byte[][] encoded = new byte[values.length][];
    long bytes = 1;
    for (int i = 0; i < values.length; i++) {
      if (values[i] == null) {
        throw input("%s has a missing value. Remove or replace it.", name);
      }
      encoded[i] = values[i].getBytes(UTF_8);
      bytes += encoded[i].length;
    }
    VarCharVector vector = new VarCharVector(name, ALLOCATOR);
    vector.allocateNew(bytes, Math.max(values.length, 1));
    for (int i = 0; i < values.length; i++) {
      vector.set(i, encoded[i]);
    }
    vector.setValueCount(values.length);
    return vector;
  }

  /**
   * From Java 24, Arrow's first allocation prints a notice about sun.misc.Unsafe that users cannot
   * act on. The flag that turns it off is out of reach in a JVM that another R package started, so
   * the notice is marked as already shown.
   */
  private static BufferAllocator newAllocator() {
    try {
      Field shown = Class.forName("sun.misc.Unsafe").getDeclaredField("memoryAccessWarned");
      shown.setAccessible(true);
      shown.setBoolean(null, true);
    } catch (ReflectiveOperationException | RuntimeException e) {
      // This JVM has no such notice, or will print it: neither affects the work.
    }
    return new RootAllocator();
  }
}
