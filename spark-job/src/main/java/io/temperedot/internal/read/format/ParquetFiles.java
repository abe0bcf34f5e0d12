package io.temperedot.internal.read.format;

import static io.temperedot.internal.read.table.Selection.NONE;

import io.temperedot.internal.cluster.SessionSettings;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.read.table.Column;
import io.temperedot.internal.read.table.Column.Kind;
import io.temperedot.internal.read.table.ReferenceSystem;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Storage;
import io.temperedot.internal.read.table.Table;
import io.temperedot.internal.store.DataFile;
import io.temperedot.internal.store.Listing;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Parquet files, which Spark reads under the schema that their footers give. */
public final class ParquetFiles implements Storage {
  static final String CASE_SENSITIVE = "spark.sql.caseSensitive";
  static final String VERIFY_CHECKSUMS = "parquet.page.verify-checksum.enabled";

  private final SparkWorkers workers;
  private final Listing listing;
  private final ParquetFooter first;
  private Map<DataFile, ParquetFooter> footers = Map.of();
  private List<String> rowLabels = List.of();

  ParquetFiles(SparkWorkers workers, Listing listing) {
    this.workers = workers;
    this.listing = listing;
    first = ParquetFooter.of(listing.files().get(0), workers.hadoop());
  }

  public Listing listing() {
    return listing;
  }

  /** The table has the first file's columns. Numbers may differ in type from file to file. */
  @Override
  public Table open() {
    // Spark would pass over a damaged file of no bytes, and take one file's schema for all.
    Configuration hadoop = workers.hadoop();
    footers =
        listing.readEach(
            file -> file.equals(listing.files().get(0)) ? first : ParquetFooter.of(file, hadoop));
    SparkSession session = workers.session();
    Map<List<Object>, StructType> converted = new HashMap<>();
    Map<DataFile, StructType> schemas = new HashMap<>();
    List<Column> stored = new ArrayList<>(first.columns(session));
    for (DataFile file : listing.files()) {
      ParquetFooter footer = Objects.requireNonNull(footers.get(file));
      List<Object> key = List.of(footer.schema(), footer.unreadable());
      if (!converted.containsKey(key)) {
        List<Column> own = footer == first ? List.copyOf(stored) : footer.columns(session);
        converted.put(key, merge(stored, own, file));
      }
      schemas.put(file, converted.get(key));
    }
    FileScan files = new FileScan(listing, "parquet");
    List<Column> columns = files.withPartitions(stored.stream().map(this::asGeometry).toList());
    PandasIndex index =
        new PandasIndex(first.note("pandas"), footers.size() == 1 ? first.rows() : -1);
    rowLabels = index.columns();
    return index.addTo(
        Table.deferred(listing.name(), columns, () -> plan(files, columns, schemas), this));
  }

  private Dataset<Row> plan(
      FileScan files, List<Column> columns, Map<DataFile, StructType> schemas) {
    SparkSession session = workers.session();
    // Only the first version of Spark's reader, which is the default, tells a row's number.
    String firstVersions = "spark.sql.sources.useV1SourceList";
    Map<String, String> settings = settings();
    if (!session.conf().get(firstVersions).contains("parquet")) {
      settings.put(firstVersions, "parquet");
    }
    return SessionSettings.under(
        session,
        settings,
        () ->
            files.rows(
                columns,
                schemas::get,
                () -> session.read().option(VERIFY_CHECKSUMS, true),
                relation -> relation.metadataColumn("_metadata").getField("row_index")));
  }

  @Override
  public Optional<JavaRDD<InternalRow>> unplanned(List<Column> fields, int ids) {
    boolean partitioned =
        listing.files().stream().anyMatch(file -> !listing.foldersAbove(file).isEmpty());
    try {
      return partitioned ? Optional.empty() : DirectParquet.rows(workers, footers, fields, ids);
    } catch (LinkageError otherClasses) { // A vendor's Spark may have its own reader.
      return Optional.empty();
    }
  }

  @Override
  public List<String> storedNames() {
    return first.names();
  }

  @Override
  public Optional<String> fileFormat() {
    return Optional.of("Parquet");
  }

  @Override
  public List<String> rowLabels() {
    return rowLabels;
  }

  /** The footers do not tell how long MLlib's sparse vectors are. */
  @Override
  public Optional<Size> size(List<Column> columns, Selection selection) {
    Column vector = selection.vector() == NONE ? null : columns.get(selection.vector());
    if (vector != null && !(vector.type() instanceof ArrayType)) {
      return Optional.empty();
    }
    long rows = footers.values().stream().mapToLong(ParquetFooter::rows).sum();
    long numbers =
        vector == null
            ? 0
            : footers.values().stream().mapToLong(footer -> footer.valuesOf(vector.name())).sum();
    return Optional.of(Size.of(rows, numbers, selection));
  }

  @Override
  public Map<String, String> settings() {
    Map<String, String> settings =
        new HashMap<>(SessionSettings.parquetBatch(workers.session(), first.rowsInBatch()));
    if (footers.values().stream().anyMatch(ParquetFooter::rowByRow)) {
      settings.put("spark.sql.parquet.enableVectorizedReader", "false");
    }
    if (footers.values().stream().anyMatch(ParquetFooter::hasTwins)) {
      settings.put(CASE_SENSITIVE, "true");
    }
    return settings;
  }

  /** Widens the table's columns to hold one more file's, and gives the schema to read it with. */
  private static StructType merge(List<Column> table, List<Column> own, DataFile file) {
    Map<String, Column> byName = new HashMap<>();
    own.forEach(column -> byName.put(column.name(), column));
    table.replaceAll(column -> wider(column, byName.get(column.name()), file));
    return new StructType(
        own.stream()
            .filter(column -> column.detail().isEmpty())
            .map(column -> DataTypes.createStructField(column.name(), column.type(), true))
            .toArray(StructField[]::new));
  }

  private static Column wider(Column column, @Nullable Column other, DataFile file) {
    if (!column.detail().isEmpty() || (other != null && other.type().equals(column.type()))) {
      return column;
    }
    if (other != null && other.kind() == column.kind()) {
      if (column.kind() == Kind.NUMBER) {
        boolean whole = column.isIntegral() && other.isIntegral();
        return Column.of(column.name(), whole ? DataTypes.LongType : DataTypes.DoubleType);
      }
      if (column.type() instanceof ArrayType
          && other.type() instanceof ArrayType
          && column.kind() == Kind.VECTOR) {
        return Column.of(column.name(), DataTypes.createArrayType(DataTypes.DoubleType));
      }
    }
    String reason =
        other != null && !other.detail().isEmpty()
            ? other.detail()
            : "is absent from %s, or has another type there than in the first file. Write all files with one schema."
                .formatted(file);
    return ParquetFooter.unreadable(column, reason);
  }

  /** The column as one of geometries, if the footers say so. They must agree on its system. */
  private Column asGeometry(Column column) {
    Optional<ReferenceSystem> system = first.systemOf(column.name());
    if (system.isEmpty() || !column.detail().isEmpty()) {
      return column;
    }
    for (Map.Entry<DataFile, ParquetFooter> file : footers.entrySet()) {
      ReferenceSystem own = file.getValue().systemOf(column.name()).orElse(system.get());
      if (!own.isSameAs(system.get())) {
        return ParquetFooter.unreadable(
            column.as(Kind.VECTOR),
            "is in %s in %s, but in %s in the first file. Write all files in one reference system."
                .formatted(own, file.getKey(), system.get()));
      }
    }
    return column.asPoints(system.get());
  }
}
