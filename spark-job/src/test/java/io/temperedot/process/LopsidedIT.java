package io.temperedot.process;

import static io.temperedot.process.Run.words;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A longer side in shards on two executor JVMs, under a strict Kryo, and with one of them killed.
 */
class LopsidedIT {
  @Test
  void thePlansAreThoseOfTheDriverAndALostExecutorChangesNoBit(@TempDir Path folder)
      throws Exception {
    List<String> points =
        words("--source", Outputs.points(folder, 1600), "--target", Outputs.points(folder, 30));
    List<String> tempered = words(points, "--solver", "exact", "--lambda", 300);
    List<String> pairs = words("--cost", folder.resolve("tempered/plan"), "--solver", "simplex");
    List<List<String>> commands =
        List.of(
            words("solve", tempered, "--output", folder.resolve("tempered")),
            words("solve", pairs, "--output", folder.resolve("calm")),
            words("kill-executor", 2),
            words("solve", pairs, "--output", folder.resolve("disturbed")));
    List<String> settings =
        Stream.of(
                "spark.master=local-cluster[2,1,1024]",
                "spark.temperedot.longSide=1000",
                "spark.executor.extraJavaOptions=" + Installation.VECTOR_MODULE)
            .flatMap(setting -> Stream.of("--conf", setting))
            .toList();

    String printed =
        Installation.submit(
                folder, Installation.OLDEST_SPARK, words(KryoIT.KRYO, settings), commands)
            .out();

    assertThat(printed.lines()).anyMatch(line -> line.startsWith("Lost an executor"));
    for (String result : List.of("tempered", "calm", "disturbed")) {
      assertThat(Outputs.summary(folder.resolve(result)).required("long_side").asText())
          .isEqualTo("sources");
    }
    Outputs.assertAsInLocalMode(folder.resolve("tempered"), tempered);
    Outputs.assertAsInLocalMode(folder.resolve("calm"), pairs);
    assertThat(Outputs.plan(folder.resolve("disturbed")))
        .isEqualTo(Outputs.plan(folder.resolve("calm")));
  }
}
