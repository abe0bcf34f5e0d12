package io.temperedot.internal.verify;

import io.temperedot.internal.option.Posed;
import io.temperedot.internal.option.Sizes;
import io.temperedot.internal.problem.Census;
import io.temperedot.internal.read.id.GroupKey;
import io.temperedot.internal.report.SummaryView;
import io.temperedot.internal.write.CentreTable;
import io.temperedot.internal.write.StoredResult;
import java.io.Serializable;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** The targets of {@code cluster} or {@code barycenter}, as a result has them, by group. */
final class StoredCentres implements Serializable {
  private static final long serialVersionUID = 1;

  /** All sets of a barycenter have those of the empty key. */
  private final HashMap<String, double[][]> points = new HashMap<>();

  private final HashMap<String, Sizes> sizes = new HashMap<>();
  private final boolean unsplit;

  /** It has none if the result's targets were given. */
  StoredCentres(StoredResult result, SparkSession session) {
    Claims claims = new Claims(result.summary());
    unsplit = claims.isPriced();
    if (!new SummaryView(result.summary()).hasCentres()) {
      return;
    }
    List<String> keys = claims.isOf("cluster") ? result.groupColumns() : List.of();
    int id = keys.size();
    boolean onEarth =
        result
            .summary()
            .path("options")
            .path("metric")
            .asText()
            .strip()
            .equalsIgnoreCase("haversine");
    result.table(session, CentreTable.FOLDER).collectAsList().stream()
        .sorted(Comparator.comparingLong(row -> row.getLong(id)))
        .collect(Collectors.groupingBy(row -> key(row, id)))
        .forEach(
            (key, rows) ->
                points.put(
                    key,
                    rows.stream()
                        .map(row -> CentreTable.pointOf(row, id + 1, onEarth))
                        .toArray(double[][]::new)));
    if (claims.isOf("cluster")) {
      for (Row row : result.table(session, "targets").where("id = 0").collectAsList()) {
        sizes.put(key(row, id), new Sizes(row.getAs("min"), row.getAs("max")));
      }
    }
  }

  private static String key(Row row, int keys) {
    return new GroupKey(IntStream.range(0, keys).<@Nullable Object>mapToObj(row::get).toList())
        .text();
  }

  /**
   * A group's sources with their centres, or any other problem as it is. Sizes that were asked for
   * are taken from the options, so that the result's are checked.
   */
  Posed onto(GroupKey group, Posed posed) {
    if (!posed.terms().centring().isAsked()) {
      return posed;
    }
    boolean clusters = posed.terms().centring().clusters();
    double[][] centres = points.getOrDefault(clusters ? group.text() : "", new double[0][]);
    if (!clusters || centres.length == 0) {
      return posed.towards(centres);
    }
    Census census = Census.of(posed.problem());
    Sizes met =
        Sizes.areGiven(posed)
            ? Sizes.toTry(posed, census).get(0)
            : Objects.requireNonNull(sizes.get(group.text()));
    return posed.towards(centres, census.total(), met, unsplit);
  }
}
