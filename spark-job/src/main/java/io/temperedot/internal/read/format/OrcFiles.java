package io.temperedot.internal.read.format;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.Column;
import io.temperedot.internal.read.table.Storage;
import io.temperedot.internal.read.table.Table;
import io.temperedot.internal.store.DataFile;
import io.temperedot.internal.store.Listing;
import io.temperedot.internal.store.ReadFailures;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.orc.OrcFile;
import org.apache.spark.sql.DataFrameReader;

/** ORC files of one schema. */
record OrcFiles(SparkWorkers workers, Listing listing) implements Storage {
  /**
   * Spark would read all files with one's types, and so cut the fractions off another's numbers.
   */
  @Override
  public Table open() {
    Configuration hadoop = workers.hadoop();
    Map<DataFile, String> schemas = listing.readEach(file -> schemaOf(file, hadoop));
    String first = schemas.values().iterator().next();
    schemas.forEach(
        (file, schema) -> {
          if (!schema.equals(first)) {
            throw new InvalidInput(
                "%s has the schema %s, and the first file of %s has %s. Write all files with one schema.",
                file, schema, listing.name(), first);
          }
        });
    FileScan files = new FileScan(listing, "orc");
    Supplier<DataFrameReader> reader = workers.session()::read;
    return files.table(
        files.inferredBy(() -> files.all(reader.get().format("orc"))), reader, this, Column::of);
  }

  @Override
  public Optional<String> fileFormat() {
    return Optional.of("ORC");
  }

  private static String schemaOf(DataFile file, Configuration hadoop) {
    try (var reader = OrcFile.createReader(file.path(), OrcFile.readerOptions(hadoop))) {
      return reader.getSchema().toString();
    } catch (IOException | RuntimeException thrown) {
      throw ReadFailures.explain(file.toString(), "ORC", thrown);
    }
  }
}
