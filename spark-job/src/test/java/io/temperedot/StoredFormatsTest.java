package io.temperedot;

import static io.temperedot.Samples.apart;
import static io.temperedot.Samples.masses;
import static io.temperedot.Samples.parquet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.temperedot.internal.verify.Verifier;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Files that earlier releases wrote, and that every later one must open. Never write them anew. */
class StoredFormatsTest {
  private static final String BLOCKS = "src/test/resources/formats/v1/blocks";
  private static final String RESULT = "src/test/resources/formats/v1/result";

  private final SparkSession spark = LocalSpark.session();
  private final TemperedOt stored = TemperedOt.on(spark).cost(BLOCKS).t(1).lambda(1);

  @Test
  void theBlocksGiveTheResultsPlanWithTheirIds() {
    try (TransportResult result = stored.solve()) {
      assertThat(masses(result.plan())).containsKey("007>Zürich");
      assertThat(apart(masses(result.plan()), masses(parquet(Path.of(RESULT, "plan")))))
          .isLessThan(1e-4);
    }
  }

  @Test
  void theResultIsVerifiedAppliedAndStartedFrom() {
    assertThat(Verifier.verify(spark, RESULT).faults()).isEmpty();
    assertThat(Transfer.through(spark, RESULT).topTargets(1).count()).isEqualTo(2);
    try (TransportResult warm = stored.option("warm-start", RESULT).solve()) {
      assertThat(warm.summary().number("iterations")).isLessThanOrEqualTo(1);
    }
  }

  @Test
  void theResultIsKnownAsOursAndReplaced(@TempDir File copy) throws IOException {
    FileUtils.copyDirectory(new File(RESULT), copy);
    stored.lambda(2).output(copy.toString()).option("overwrite", true).solve().close();
    assertThat(Samples.json(copy.toPath().resolve("summary.json")).get("lambda").asInt())
        .isEqualTo(2);
  }

  @Test
  void aResultWithGroupsIsOpenedAndProvedAgainstItsInputs() {
    String folder = "src/test/resources/formats/v2/";
    Summary verdict =
        TemperedOt.on(spark)
            .source(folder + "sources.csv")
            .target(folder + "targets.csv")
            .verify(folder + "result");
    assertThat(verdict.status()).as(verdict.message()).isEqualTo("done");
    assertThat(verdict.toJson()).contains("\"proved_optimal\" : true");
    // On a line, the cheapest matching keeps the order.
    try (TransportResult drawn = TemperedOt.on(spark).round(folder + "result")) {
      assertThat(drawn.plan().select("region", "source", "target").collectAsList())
          .map(Object::toString)
          .containsExactlyInAnyOrder(
              "[north,007,Zürich]", "[north,b,q]", "[south,007,r]", "[south,c,Zürich]");
    }
  }

  @Test
  void aLaterFormatIsRefused(@TempDir Path later) {
    Samples.file(later, "_SUCCESS", "");
    Samples.file(later, "summary.json", "{\"format_version\": 3}");
    assertThatThrownBy(() -> Transfer.through(spark, later.toString()))
        .hasMessageContaining("has format version 3");
  }
}
