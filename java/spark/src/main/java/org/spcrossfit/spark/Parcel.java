package org.spcrossfit.spark;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.Serializable;

/**
 * A value that travels as Java's own bytes, and is unpacked once. Kryo, if the cluster uses it, can
 * carry neither records nor the model's lambdas and spatial indexes.
 */
final class Parcel<T> implements Serializable {
  private static final long serialVersionUID = 1L;

  private final byte[] bytes;
  private transient T value;

  Parcel(T value) {
    ByteArrayOutputStream buffer = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(buffer)) {
      out.writeObject(value);
    } catch (IOException e) {
      throw input(
          "The model cannot be sent to the executors, because %s is not serializable. Make its"
              + " learner, pair correlation and functions implement Serializable.",
          e.getMessage());
    }
    bytes = buffer.toByteArray();
  }

  @SuppressWarnings("unchecked")
  synchronized T open() {
    if (value == null) {
      try (ObjectInputStream in = new JobClassStream(bytes)) {
        value = (T) in.readObject();
      } catch (IOException | ClassNotFoundException e) {
        throw new IllegalStateException("The driver and the executors need the same jars.", e);
      }
    }
    return value;
  }

  /** Finds the user's classes, which only the task's class loader knows. */
  private static final class JobClassStream extends ObjectInputStream {
    JobClassStream(byte[] bytes) throws IOException {
      super(new ByteArrayInputStream(bytes));
    }

    @Override
    protected Class<?> resolveClass(ObjectStreamClass type) throws ClassNotFoundException {
      return Class.forName(type.getName(), false, Thread.currentThread().getContextClassLoader());
    }
  }
}
