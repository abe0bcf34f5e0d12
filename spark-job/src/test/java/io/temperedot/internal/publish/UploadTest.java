package io.temperedot.internal.publish;

import static io.temperedot.internal.publish.Results.OLD;
import static io.temperedot.internal.publish.Results.visible;
import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.LocalSpark;
import io.temperedot.internal.write.parquet.ParquetFrame;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Publishing on a store that takes uploads in parts, as S3 does. */
class UploadTest {
  private static final Configuration STORE = ObjectStore.configuration();

  @TempDir Path temp;
  private Path output;

  @BeforeEach
  void countFromNothing() {
    output = temp.resolve("the 100% plan");
    UploadingStore.RENAMES.set(0);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, UploadStream.PART_BYTES, UploadStream.PART_BYTES + 1})
  void aFileOfAnyLengthArrivesWithoutACopy(int length) throws IOException {
    byte[] content = new byte[length];
    new Random(length).nextBytes(content);
    try (Publication publication = open()) {
      draft(publication, 0, content).accept(STORE);
      publication.commit();
    }
    assertThat(Arrays.mismatch(Files.readAllBytes(output.resolve("plan/part-0")), content))
        .isEqualTo(-1);
    Folder folder = Folder.at("--output", "uploads:" + output, STORE);
    assertThat(Manifest.of(folder).orElseThrow().lengths())
        .containsOnlyKeys("plan/part-0")
        .containsValue((long) length);
    assertThat(UploadingStore.RENAMES).hasValue(0);
  }

  @Test
  void onlyTheAcceptedAttemptAppearsAndOnlyAtTheCommit() throws IOException {
    Results.publish(STORE, "uploads:" + output, false, OLD);
    try (Publication publication = open()) {
      draft(publication, 0, new byte[] {'a'});
      draft(publication, 1, new byte[] {'b'}).accept(STORE);
      draft(publication, 2, new byte[] {'c'});
      assertThat(visible(output)).isEqualTo(OLD);
      assertThat(output.resolve("_SUCCESS")).exists();
      publication.commit();
      assertThat(UploadingStore.pendingUnder(output)).hasSize(2);
    }
    assertThat(visible(output)).containsOnlyKeys("plan/part-0").containsValue("b");
    assertThat(UploadingStore.pendingUnder(output)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"true", "false"})
  void aDataFrameArrivesWithoutACopyEvenIfItIsEmpty(String condition) {
    SparkSession session = LocalSpark.session().newSession();
    session.conf().set("fs.uploads.impl", UploadingStore.class.getName());
    Dataset<Row> rows =
        session
            .range(0, 10, 1, 3)
            .selectExpr("id", "date_add('2026-01-01', int(id)) AS day", "array(id / 2) AS half")
            .where(condition);
    try (Publication publication = open()) {
      ParquetFrame.write(rows, new org.apache.hadoop.fs.Path(publication.staging(), "plan"));
      publication.commit();
    }
    Dataset<Row> stored = session.read().parquet(output.resolve("plan").toString());
    assertThat(stored.dtypes()).isEqualTo(rows.dtypes());
    assertThat(stored.collectAsList()).containsExactlyInAnyOrderElementsOf(rows.collectAsList());
    assertThat(UploadingStore.RENAMES).hasValue(0);
  }

  private Publication open() {
    return Publication.open(STORE, "uploads:" + output, true, List.of());
  }

  private static Draft draft(Publication publication, int attempt, byte[] content)
      throws IOException {
    Draft draft =
        new Draft(new org.apache.hadoop.fs.Path(publication.staging(), "plan/part-0"), attempt);
    try (OutputStream out = draft.open(STORE)) {
      out.write(content);
    }
    return draft;
  }
}
