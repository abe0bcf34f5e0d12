package io.temperedot.process;

import static io.temperedot.process.Run.words;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The whole tour on two executor JVMs, under a Kryo that takes only the classes Spark registers.
 */
@Slow
class KryoIT {
  static final List<String> KRYO =
      words(
          "--conf",
          "spark.serializer=org.apache.spark.serializer.KryoSerializer",
          "--conf",
          "spark.kryo.registrationRequired=true");

  @Test
  void everyCommandGivesThePlansOfLocalMode(@TempDir Path folder) throws Exception {
    List<String> cluster =
        words(
            "--conf",
            "spark.master=local-cluster[2,1,1024]",
            "--conf",
            "spark.executor.extraJavaOptions=" + Installation.VECTOR_MODULE);
    Tour.run(
        folder,
        Installation.OLDEST_SPARK,
        words(KRYO, cluster),
        List.of(words("pipeline", "save", "model")));
  }
}
