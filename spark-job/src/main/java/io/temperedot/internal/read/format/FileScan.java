package io.temperedot.internal.read.format;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.Column;
import io.temperedot.internal.read.table.Column.Kind;
import io.temperedot.internal.read.table.DecimalMark;
import io.temperedot.internal.read.table.Storage;
import io.temperedot.internal.read.table.Table;
import io.temperedot.internal.read.table.TypedText;
import io.temperedot.internal.store.DataFile;
import io.temperedot.internal.store.Globs;
import io.temperedot.internal.store.Listing;
import io.temperedot.internal.store.ReadFailures;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.math.NumberUtils;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.catalog.ExternalCatalogUtils;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * Has Spark read exactly the files of a listing: those in plain subfolders too, and with the values
 * of partition folders such as {@code id=007} as they are written.
 */
final class FileScan {
  static final String REWRITE = "Write it again, with plain columns of text and numbers.";

  private static final Pattern PARTITION = Pattern.compile("([^=]+)=(.*)");
  private static final Pattern WHOLE = Pattern.compile("0|-?[1-9]\\d{0,17}");
  private static final Pattern DATE = Pattern.compile("\\d{4}-\\d\\d-\\d\\d");
  private static final String NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__";

  private final Listing listing;
  private final String format;

  /** The values of each column that folders name. */
  private final Map<String, Set<String>> partitions = new LinkedHashMap<>();

  /**
   * Files that Spark can read as one relation.
   *
   * @param base the folder above their partition folders; empty if they are in none
   */
  private record Group(Optional<Path> base, List<String> keys, StructType schema) {}

  FileScan(Listing listing, String format) {
    this.listing = listing;
    this.format = format;
    for (DataFile file : listing.files()) {

      partitionsOf(file)
          .forEach(
              (key, value) ->
                  partitions.computeIfAbsent(key, absent -> new HashSet<>()).add(value));
    }
    partitions.values().forEach(values -> values.remove(NULL_PARTITION));
  }

  /** All files as one relation, without the columns that their folders name. */
  Dataset<Row> all(DataFrameReader reader) {
    return load(reader.option("recursiveFileLookup", true), listing.files(), true);
  }

  /** The schema that Spark finds by reading the files, which may turn out to be damaged. */
  StructType inferredBy(Supplier<Dataset<Row>> reading) {
    try {
      return reading.get().schema();
    } catch (Exception thrown) { // Scala throws checked exceptions without declaring them.
      if (thrown instanceof AnalysisException || ReadFailures.isDamage(thrown)) {
        throw ReadFailures.explain(listing.name(), format.toUpperCase(Locale.ROOT), thrown);
      }
      throw thrown;
    }
  }

  /** Files of one schema as a table, with the columns that their folders name. */
  Table table(
      StructType schema,
      Supplier<DataFrameReader> reader,
      Storage storage,
      Function<StructField, Column> describe) {
    List<Column> columns = withPartitions(Arrays.stream(schema.fields()).map(describe).toList());
    return Table.of(
        listing.name(),
        columns,
        rows(columns, file -> schema, reader, rows -> functions.lit(-1L)),
        storage);
  }

  /** The columns in the files, and then those that folders name. */
  List<Column> withPartitions(List<Column> stored) {
    List<Column> all = new ArrayList<>(stored);
    partitions.forEach(
        (name, values) -> {
          if (stored.stream().noneMatch(column -> column.name().equalsIgnoreCase(name))) {
            Column column = Column.of(name, typeOf(values));
            boolean numbers =
                values.stream()
                    .allMatch(value -> DecimalMark.isNumber(value) && !TypedText.isCode(value));
            all.add(numbers ? column.as(Kind.NUMBER) : column);
          }
        });
    return all;
  }

  /**
   * The columns in their types, with null for what a file lacks, and then each row's place.
   *
   * @param place gives the place in a relation, which holds for all of its files
   */
  Dataset<Row> rows(
      List<Column> columns,
      Function<DataFile, StructType> schemas,
      Supplier<DataFrameReader> reader,
      Function<Dataset<Row>, org.apache.spark.sql.Column> place) {
    Map<Group, List<DataFile>> groups = new LinkedHashMap<>();
    for (DataFile file : listing.files()) {
      Group group =
          new Group(baseOf(file), List.copyOf(partitionsOf(file).keySet()), schemas.apply(file));
      groups.computeIfAbsent(group, absent -> new ArrayList<>()).add(file);
    }
    List<Dataset<Row>> relations = new ArrayList<>();
    for (var group : groups.entrySet()) {
      Dataset<Row> rows =
          relation(group.getKey(), group.getValue(), groups.size() == 1, columns, reader.get());
      var fields = columns.stream().map(column -> field(rows, column));
      relations.add(
          Table.select(rows, Stream.concat(fields, Stream.of(place.apply(rows))).toList()));
    }
    return relations.stream().reduce(Dataset::union).orElseThrow();
  }

  private Dataset<Row> relation(
      Group group,
      List<DataFile> files,
      boolean alone,
      List<Column> columns,
      DataFrameReader reader) {
    StructType schema = group.schema;
    for (Column column : columns) {
      if (group.keys.contains(column.name())
          && !List.of(schema.fieldNames()).contains(column.name())) {
        schema = schema.add(column.name(), column.type());
      }
    }
    reader.format(format).schema(schema);
    group.base.ifPresentOrElse(
        base -> reader.option("basePath", base.toString()),
        () -> reader.option("recursiveFileLookup", true));
    // Spark finds partitions below a folder only if it holds nothing else.
    boolean regular =
        group.base.isEmpty()
            || files.stream()
                .allMatch(file -> listing.foldersAbove(file).size() == group.keys.size());
    return SparkTables.load(listing.name(), REWRITE, () -> load(reader, files, alone && regular));
  }

  /** Naming the root lets Spark list folders, where it would otherwise look up every file. */
  private Dataset<Row> load(DataFrameReader reader, List<DataFile> files, boolean all) {
    for (DataFile file : files) {
      if (file.isHidden()) {
        throw new InvalidInput(
            "Spark does not read %s, since its name marks it as hidden or unfinished. Rename it.",
            file);
      }
    }
    Stream<Path> paths =
        all && listing.complete() ? Stream.of(listing.root()) : files.stream().map(DataFile::path);
    return reader
        .option("ignoreCorruptFiles", false)
        .option("ignoreMissingFiles", false)
        .load(paths.map(path -> Globs.literal(path.toString())).toArray(String[]::new));
  }

  private static org.apache.spark.sql.Column field(Dataset<Row> rows, Column column) {
    if (column.type().equals(DataTypes.NullType)
        || rows.schema().getFieldIndex(column.name()).isEmpty()) {
      return functions.lit(null).cast(column.type());
    }
    var stored = functions.col("`" + column.name().replace("`", "``") + "`");
    DataType type = rows.schema().apply(column.name()).dataType();
    boolean fits = type.catalogString().equals(column.type().catalogString());
    return fits ? stored : stored.cast(column.type());
  }

  private Map<String, String> partitionsOf(DataFile file) {
    Map<String, String> values = new LinkedHashMap<>();
    for (String folder : listing.foldersAbove(file)) {
      Matcher partition = PARTITION.matcher(folder);
      if (partition.matches()) {
        values.put(ExternalCatalogUtils.unescapePathName(partition.group(1)), partition.group(2));
      }
    }
    return values;
  }

  private Optional<Path> baseOf(DataFile file) {
    Path base = listing.root();
    for (String folder : listing.foldersAbove(file)) {
      if (PARTITION.matcher(folder).matches()) {
        return Optional.of(base);
      }
      base = new Path(base, new Path(null, null, folder));
    }
    return Optional.empty();
  }

  /** The type that gives every value back as it is written. */
  private static DataType typeOf(Set<String> values) {
    if (values.stream().allMatch(WHOLE.asMatchPredicate())) {
      boolean small =
          values.stream().mapToLong(Long::parseLong).allMatch(value -> value == (int) value);
      return small ? DataTypes.IntegerType : DataTypes.LongType;
    }
    if (values.stream()
        .allMatch(value -> Double.toString(NumberUtils.toDouble(value)).equals(value))) {
      return DataTypes.DoubleType;
    }
    return values.stream().allMatch(DATE.asMatchPredicate())
        ? DataTypes.DateType
        : DataTypes.StringType;
  }
}
