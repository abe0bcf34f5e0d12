package io.temperedot.internal;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Loads one package again, as on a Spark that lacks the internal classes for Parquet. */
public final class VendorSpark extends ClassLoader {
  private final Class<?> entry;
  private final List<String> missed = new ArrayList<>();

  /**
   * @param entry the class to call, with the rest of its package
   */
  public VendorSpark(Class<?> entry) {
    super(entry.getClassLoader());
    this.entry = entry;
  }

  /** Calls a public static method. */
  public Object call(String name, Object... arguments) throws ReflectiveOperationException {
    return Stream.of(loadClass(entry.getName()).getMethods())
        .filter(method -> method.getName().equals(name))
        .findAny()
        .orElseThrow()
        .invoke(null, arguments);
  }

  /** The simple names of the classes that were asked for in vain. */
  public List<String> missed() {
    return missed;
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    if (name.startsWith("org.apache.spark.sql.execution.datasources.parquet.")) {
      missed.add(name.substring(name.lastIndexOf('.') + 1));
      throw new ClassNotFoundException(name);
    }
    if (!name.startsWith(entry.getPackageName() + ".")) {
      return super.loadClass(name, resolve);
    }
    try (InputStream in = getResourceAsStream(name.replace('.', '/') + ".class")) {
      byte[] code = in.readAllBytes();
      Class<?> loaded = findLoadedClass(name);
      return loaded != null ? loaded : defineClass(name, code, 0, code.length);
    } catch (IOException failure) {
      throw new ClassNotFoundException(name, failure);
    }
  }
}
