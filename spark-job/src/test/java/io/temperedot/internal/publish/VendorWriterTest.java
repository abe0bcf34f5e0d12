package io.temperedot.internal.publish;

import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.LocalSpark;
import io.temperedot.internal.VendorSpark;
import io.temperedot.internal.write.parquet.ParquetFrame;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Output to an object store, on a Spark whose internal classes for Parquet differ. */
class VendorWriterTest {
  @Test
  void sparksPublicWriterTakesOver(@TempDir Path folder) throws ReflectiveOperationException {
    SparkSession session = LocalSpark.session().newSession();
    session.conf().set("fs.uploads.impl", UploadingStore.class.getName());
    Dataset<Row> rows = session.range(0, 10, 1, 2).toDF();
    Path output = folder.resolve("result");
    VendorSpark vendor = new VendorSpark(ParquetFrame.class);
    try (Publication publication =
        Publication.open(
            session.sessionState().newHadoopConf(), "uploads:" + output, true, List.of())) {
      vendor.call("write", rows, new org.apache.hadoop.fs.Path(publication.staging(), "plan"));
      publication.commit();
    }
    assertThat(vendor.missed()).contains("ParquetFileFormat");
    assertThat(session.read().parquet(output.resolve("plan").toString()).collectAsList())
        .containsExactlyInAnyOrderElementsOf(rows.collectAsList());
  }
}
