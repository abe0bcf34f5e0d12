package io.temperedot.internal.kernel;

import java.util.Optional;

/** Picks the kernels. The vector class is loaded only once its module is known to be there. */
record KernelChoice(Kernels kernels, Optional<String> fallbackReason) {
  static final KernelChoice INSTANCE = choose();

  private static KernelChoice choose() {
    if ("scalar".equals(System.getProperty("temperedot.kernel"))) {
      return new KernelChoice(Kernels.scalar(), Optional.empty());
    }
    if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
      return scalar(
          "Java's vector module is not loaded. Add --add-modules=jdk.incubator.vector to"
              + " spark.driver.extraJavaOptions and spark.executor.extraJavaOptions.");
    }
    try {
      return VectorKernels.suitProcessor()
          ? new KernelChoice(new VectorKernels(), Optional.empty())
          : scalar("This processor lacks the vector instructions that the kernels need.");
    } catch (LinkageError changed) {
      return scalar("This Java's Vector API differs from that of Java 17 to 25: " + changed);
    }
  }

  private static KernelChoice scalar(String reason) {
    return new KernelChoice(Kernels.scalar(), Optional.of(reason));
  }
}
