package io.temperedot.internal.read.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.csv.CsvFile;
import io.temperedot.internal.read.table.Column;
import io.temperedot.internal.read.table.Column.Kind;
import io.temperedot.internal.read.table.PointReader;
import io.temperedot.internal.read.table.Storage;
import io.temperedot.internal.read.table.Table;
import io.temperedot.internal.store.DataFile;
import io.temperedot.internal.store.Listing;
import io.temperedot.internal.store.ReadFailures;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** JSON Lines, or JSON arrays of objects, with one object for each row. */
final class JsonFiles implements Storage {
  private static final int SAMPLE_BYTES = 1 << 18;
  private static final int SAMPLE_ROWS = 1000;
  private static final ObjectMapper JSON =
      JsonMapper.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build();

  private final SparkWorkers workers;
  private final Listing listing;
  private final boolean arrays;

  JsonFiles(SparkWorkers workers, Listing listing, boolean arrays) {
    this.workers = workers;
    this.listing = listing;
    this.arrays = arrays;
  }

  /** Spark sorts the columns by name, and makes text of numbers that have one word among them. */
  @Override
  public Table open() {
    FileScan files = new FileScan(listing, "json");
    Supplier<DataFrameReader> reader =
        () -> workers.session().read().option("multiLine", arrays).option("mode", "FAILFAST");
    // Spark would silently drop whatever follows the first value of a line, or of an array's file.
    (arrays ? listing.files() : List.of(listing.largest()))
        .forEach(file -> refuseBadLine(file, SAMPLE_ROWS));
    StructType found;
    try {
      found =
          files.inferredBy(
              () ->
                  arrays
                      ? reader.get().json(wholeTexts(files))
                      : files.all(reader.get().format("json")));
    } catch (InvalidInput malformed) {
      listing.files().forEach(file -> refuseBadLine(file, Long.MAX_VALUE));
      throw malformed;
    }
    List<JsonNode> sample = sample();
    Set<String> order = new LinkedHashSet<>();
    sample.forEach(row -> row.fieldNames().forEachRemaining(order::add));
    order.addAll(List.of(found.fieldNames()));
    order.retainAll(Set.of(found.fieldNames()));
    if (order.isEmpty()) {
      throw new InvalidInput("%s has no rows. Check the export that wrote it.", listing.name());
    }
    StructType schema =
        new StructType(order.stream().map(found::apply).toArray(StructField[]::new));
    return files.table(schema, reader, this, field -> describe(Column.of(field), sample));
  }

  @Override
  public Optional<String> fileFormat() {
    return Optional.of("JSON");
  }

  /** Spark's own inference for arrays would take a bracket in a path for a glob. */
  private Dataset<String> wholeTexts(FileScan files) {
    return files
        .all(workers.session().read().format("text").option("wholetext", true))
        .select(functions.ltrim(functions.col("value"), "\uFEFF"))
        .as(Encoders.STRING());
  }

  private static Column describe(Column column, List<JsonNode> sample) {
    List<JsonNode> values = sample.stream().map(row -> row.path(column.name())).toList();
    if (column.isText() && values.stream().anyMatch(JsonNode::isNumber)) {
      return column.as(Kind.NUMBER);
    }
    return values.stream().anyMatch(value -> PointReader.isPoint(value.asText()))
        ? column.as(Kind.POINT)
        : column;
  }

  private List<JsonNode> sample() {
    Configuration hadoop = workers.hadoop();
    byte[] head = CsvFile.open(listing.largest(), hadoop).head(hadoop, SAMPLE_BYTES);
    List<JsonNode> rows = new ArrayList<>();
    try (MappingIterator<JsonNode> values = JSON.readerFor(JsonNode.class).readValues(head)) {
      while (rows.size() < SAMPLE_ROWS && values.hasNextValue()) {
        rows.add(values.nextValue());
      }
      return rows;
    } catch (IOException cutShort) {
      return rows;
    }
  }

  /** Checks a whole array, or so many lines. Spark does not say which line it could not parse. */
  private void refuseBadLine(DataFile file, long mostLines) {
    long line = 0;
    try (InputStream in = CsvFile.open(file, workers.hadoop()).whole(workers.hadoop())) {
      if (arrays) {
        requireOneValue(JSON.createParser(in));
        return;
      }
      BufferedReader lines = new BufferedReader(new InputStreamReader(in, UTF_8));
      for (String text = lines.readLine();
          text != null && line < mostLines;
          text = lines.readLine(), line++) {
        requireOneValue(JSON.createParser(text.getBytes(UTF_8)));
      }
    } catch (JsonProcessingException malformed) {
      throw new InvalidInput(
          "%s, line %d is not valid JSON (%s). Give one whole object on each line, or one array of objects.",
          file,
          line + (malformed.getLocation() == null ? 1 : malformed.getLocation().getLineNr()),
          malformed
              .getOriginalMessage()
              .lines()
              .findFirst()
              .orElse("")
              .replaceFirst(" \\(start marker.*", ""));
    } catch (IOException thrown) {
      throw ReadFailures.explain(file.toString(), "JSON", thrown);
    }
  }

  private static void requireOneValue(JsonParser parser) throws IOException {
    try (parser) {
      parser.nextToken();
      parser.skipChildren();
      if (parser.nextToken() != null) {
        throw new JsonParseException(parser, "a second value follows the first");
      }
    }
  }
}
