package io.temperedot.internal.read.format;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.temperedot.internal.cluster.SessionSettings;
import io.temperedot.internal.read.block.page.ParquetFile;
import io.temperedot.internal.read.table.Column;
import io.temperedot.internal.read.table.Column.Kind;
import io.temperedot.internal.read.table.ReferenceSystem;
import io.temperedot.internal.store.DataFile;
import io.temperedot.internal.store.Globs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.commons.lang3.reflect.MethodUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.datasources.parquet.ParquetToSparkSchemaConverter;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;
import org.jspecify.annotations.Nullable;

/**
 * What is kept of a Parquet file's footer.
 *
 * @param notes the keys and values that its writer added
 * @param values how many values each column holds, those in lists included
 * @param unreadable why a column's pages cannot be decoded
 * @param rowByRow whether any column is stored in a way that Spark's vectorised reader lacks
 * @param geometries what GeoParquet's note says of each column of geometries
 */
record ParquetFooter(
    DataFile file,
    MessageType schema,
    Map<String, String> notes,
    long rows,
    Map<String, Long> values,
    Map<String, String> unreadable,
    boolean rowByRow,
    JsonNode geometries) {
  private static final String SPARK_SCHEMA = "org.apache.spark.sql.parquet.row.metadata";

  /** About how many values of one column a batch holds, at most. */
  private static final long BATCH_VALUES = 1 << 22;

  static ParquetFooter of(DataFile file, Configuration hadoop) {
    ParquetMetadata footer = new ParquetFile(file).footer(hadoop);
    Map<String, Long> values = new HashMap<>();
    Map<String, String> unreadable = new HashMap<>();

    long rows = 0;
    boolean rowByRow = false;
    for (BlockMetaData group : footer.getBlocks()) {

      rows += group.getRowCount();
      for (ColumnChunkMetaData chunk : group.getColumns()) {
        String column = chunk.getPath().toArray()[0];
        values.merge(column, chunk.getValueCount(), Long::sum);
        ParquetFile.whyUnreadable(chunk).ifPresent(reason -> unreadable.put(column, reason));
        rowByRow |=
            chunk.getEncodings().contains(Encoding.BYTE_STREAM_SPLIT)
                || isShortDecimalInBytes(chunk.getPrimitiveType());
      }
    }
    Map<String, String> notes = footer.getFileMetaData().getKeyValueMetaData();
    return new ParquetFooter(
        file,
        footer.getFileMetaData().getSchema(),
        notes,
        rows,
        values,
        unreadable,
        rowByRow,
        json(notes.get("geo")).path("columns"));
  }

  private static boolean isShortDecimalInBytes(PrimitiveType type) {
    return type.getPrimitiveTypeName() == PrimitiveTypeName.BINARY
        && type.getLogicalTypeAnnotation() instanceof DecimalLogicalTypeAnnotation decimal
        && decimal.getPrecision() <= Decimal.MAX_LONG_DIGITS();
  }

  List<String> names() {
    return schema.getFields().stream().map(Type::getName).toList();
  }

  /** Whether two columns' names differ only in case. */
  boolean hasTwins() {
    return names().stream().map(name -> name.toLowerCase(Locale.ROOT)).distinct().count()
        < names().size();
  }

  long valuesOf(String column) {
    return values.getOrDefault(column, 0L);
  }

  /** How many rows Spark's reader should hold at a time, so that long lists do not fill memory. */
  long rowsInBatch() {
    return BATCH_VALUES / (1 + values.values().stream().max(Long::compare).orElse(0L) / (rows + 1));
  }

  /** A note that is JSON; a missing node if it is absent or is none. */
  JsonNode note(String key) {
    return json(notes.get(key));
  }

  /**
   * The reference system of a column, if GeoParquet's note or its type says that it has geometries.
   */
  Optional<ReferenceSystem> systemOf(String column) {
    JsonNode about = geometries.path(column);
    if (about.path("encoding").asText().matches("WKB|point")) {
      JsonNode crs = about.path("crs");
      String text = crs.isObject() ? crs.toString() : crs.asText("");
      return Optional.of(crs.isMissingNode() ? ReferenceSystem.WGS84 : ReferenceSystem.of(text));
    }
    if (!schema.containsField(column) || !isGeometry(schema.getType(column))) {
      return Optional.empty();
    }
    try { // The oldest Parquet that this is built for does not have the type.
      Object type = schema.getType(column).getLogicalTypeAnnotation();
      String crs = Objects.toString(MethodUtils.invokeMethod(type, "getCrs"), "");
      String text = notes.getOrDefault(crs.replaceFirst("^projjson:", ""), crs);
      return Optional.of(crs.isEmpty() ? ReferenceSystem.WGS84 : ReferenceSystem.of(text));
    } catch (ReflectiveOperationException absent) {
      return Optional.of(ReferenceSystem.UNKNOWN);
    }
  }

  private static boolean isGeometry(Type field) {
    return String.valueOf(field.getLogicalTypeAnnotation()).matches("(?s)GEO(METRY|GRAPHY).*");
  }

  private static JsonNode json(@Nullable String text) {
    try {
      return text == null ? MissingNode.getInstance() : new ObjectMapper().readTree(text);
    } catch (JsonProcessingException malformed) {
      return MissingNode.getInstance();
    }
  }

  /**
   * The columns in Spark's types. Spark would refuse the whole file for one column that it cannot
   * read, so each is converted by itself.
   */
  List<Column> columns(SparkSession session) {
    try {
      return converted(session);
    } catch (LinkageError otherClasses) { // A vendor's Spark may have its own converter.
      String path = Globs.literal(file.path().toString());
      Dataset<Row> rows =
          SparkTables.load(file.toString(), FileScan.REWRITE, () -> session.read().parquet(path));
      return Arrays.stream(rows.schema().fields()).map(Column::of).toList();
    }
  }

  private List<Column> converted(SparkSession session) {
    var converter = new ParquetToSparkSchemaConverter(SessionSettings.sql(session));
    Map<String, StructField> written = writtenBySpark();

    List<Column> columns = new ArrayList<>();
    for (Type field : schema.getFields()) {
      String name = field.getName();
      // Spark's own type for geometries would put a header before their WKB.
      Type plain = isGeometry(field) ? Types.optional(PrimitiveTypeName.BINARY).named(name) : field;
      MessageType alone = new MessageType("row", plain);
      String reason = unreadable.get(name);

      try {
        StructField converted =
            written.containsKey(name) ? written.get(name) : converter.convert(alone).fields()[0];
        columns.add(
            reason == null ? Column.of(converted) : unreadable(Column.of(converted), reason));
      } catch (Exception unsupported) { // Scala throws AnalysisException without declaring it.
        columns.add(ofUnsupportedType(name, alone));
      }
    }
    return columns;
  }

  /** Only Spark's own note tells an MLlib vector from a struct. */
  private Map<String, StructField> writtenBySpark() {
    Map<String, StructField> fields = new HashMap<>();
    try {
      if (notes.containsKey(SPARK_SCHEMA)
          && DataType.fromJson(notes.get(SPARK_SCHEMA)) instanceof StructType written) {
        Arrays.stream(written.fields())
            .filter(field -> field.dataType() instanceof UserDefinedType<?>)
            .forEach(field -> fields.put(field.name(), field));
      }
      return fields;
    } catch (Exception unknownType) { // Spark, too, then goes by Parquet's schema.
      return fields;
    }
  }

  private static Column ofUnsupportedType(String name, MessageType field) {
    String type =
        field.getColumns().stream()
            .map(leaf -> String.valueOf(leaf.getPrimitiveType().getLogicalTypeAnnotation()))
            .distinct()
            .collect(Collectors.joining(", "));
    boolean halves = type.equals("FLOAT16");
    String remedy =
        halves ? "float32" : type.contains("NANOS") ? "text, or in microseconds" : "text";
    return unreadable(
        name,
        halves,
        "has the Parquet type %s, which this Spark cannot read. Write it as %s."
            .formatted(type, remedy));
  }

  /** The column as one that cannot be read, for a reason that ends a sentence about it. */
  static Column unreadable(Column column, String reason) {
    return unreadable(
        column.name(), column.kind() == Kind.NUMBER || column.kind() == Kind.VECTOR, reason);
  }

  private static Column unreadable(String name, boolean numbers, String reason) {
    return new Column(
        name, numbers ? Kind.UNREADABLE_NUMBERS : Kind.OTHER, DataTypes.NullType, reason);
  }
}
