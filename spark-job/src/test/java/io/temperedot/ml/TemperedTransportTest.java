package io.temperedot.ml;

import static io.temperedot.Samples.frame;
import static io.temperedot.Samples.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.LocalSpark;
import io.temperedot.Samples;
import io.temperedot.TemperedOt;
import io.temperedot.Transfer;
import io.temperedot.TransportResult;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TemperedTransportTest {
  private static final String POINTS = "id int, weight double, features array<double>";

  private final SparkSession spark = LocalSpark.session();
  private final Dataset<Row> ends =
      frame(POINTS, row(0, 1.0, new double[] {0}), row(1, 1.0, new double[] {1}));

  @TempDir Path folder;

  @Test
  void fittedPointsGoToTheBarycentresOfTheirRows() {
    // The second shape is solved transposed.
    for (int sources : new int[] {15, 6}) {
      Dataset<Row> source = cloud(sources, 1);
      Dataset<Row> target = cloud(10, 2);
      TemperedTransportModel model =
          new TemperedTransport().setTarget(target).setWeightCol("weight").setLinks(3).fit(source);
      List<Row> mapped = model.transform(source).collectAsList();
      TemperedOt transport = TemperedOt.on(spark).source(source).target(target).links(3);
      try (TransportResult result = transport.option("normalize", true).solve()) {
        List<Row> expected = Transfer.through(result.plan()).toSources(target).collectAsList();
        assertThat(expected).hasSize(sources);
        for (Row barycentre : expected) {
          Vector got = mapped.get(barycentre.getInt(0)).getAs("transported");
          assertThat(got.apply(1)).isCloseTo(barycentre.<Double>getList(2).get(1), within(1e-4));
        }
      }
    }
  }

  /** By symmetry both potentials are equal, so at t = 1 the map is a logistic curve. */
  @Test
  void newPointsFollowTheStoredPotentials() {
    TemperedTransport estimator = new TemperedTransport().setTarget(ends).setT(1).setLambda(1);
    TemperedTransportModel model = estimator.fit(ends, new ParamMap().put(estimator.lambda(), 3.0));
    List<Row> mapped =
        model
            .copy(ParamMap.empty())
            .setOutputCol("to")
            .transform(frame(POINTS, row(0, 1.0, new double[] {0.8}), row(1, 1.0, null)))
            .collectAsList();
    assertThat(model.lambda()).isEqualTo(3);
    assertThat(mapped.get(0).<Vector>getAs("to").apply(0))
        .isCloseTo(1 / (1 + Math.exp(-3 * (2 * 0.8 - 1))), within(1e-6));
    assertThat(mapped.get(1).<Vector>getAs("to")).isNull();
    assertThatThrownBy(() -> model.transform(cloud(1, 1)).collectAsList())
        .hasStackTraceContaining("fitted on 1 features, but a row has 2");
  }

  @Test
  void aPipelineIsSavedBeforeAndAfterFitting() throws IOException {
    String unfitted = folder.resolve("unfitted").toString();
    String fitted = folder.resolve("fitted").toString();
    PipelineSmoke.pipeline(spark).save(unfitted);
    Pipeline.load(unfitted).fit(PipelineSmoke.line(spark, 0, 0)).save(fitted);
    PipelineSmoke.check(spark, PipelineModel.load(fitted));
  }

  @Test
  void theFirstFormatStillOpens() {
    PipelineSmoke.check(spark, PipelineModel.load("src/test/resources/formats/v1/pipeline"));
  }

  @Test
  void aLaterFormatIsRefused() {
    Samples.file(folder, "tempered-ot.json", "{\"format_version\": 2}");
    assertThatThrownBy(() -> TemperedTransportModel.load(folder.toString()))
        .hasMessageContaining("has format version 2");
  }

  @Test
  void misuseIsNamed() {
    assertThatThrownBy(() -> new TemperedTransport().fit(ends)).hasMessageContaining("setTarget");
    assertThatThrownBy(() -> new TemperedTransport().setFeaturesCol("id").fit(ends))
        .hasMessageContaining("must hold vectors");
    assertThatThrownBy(() -> new TemperedTransport().setOutputCol("id").fit(ends))
        .hasMessageContaining("'id' exists");
  }

  private static Dataset<Row> cloud(int size, long seed) {
    Random random = new Random(seed);
    return frame(
        POINTS,
        IntStream.range(0, size)
            .mapToObj(k -> row(k, 1 + random.nextDouble(), random.doubles(2).toArray()))
            .toArray(Object[][]::new));
  }
}
