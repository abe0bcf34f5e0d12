package io.temperedot.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.LocalSpark;
import io.temperedot.TransportException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BalancedKMeansTest {
  private static final String STORED = "src/test/resources/formats/v1/balanced-k-means";

  /** Plain k-means would leave the far point alone. */
  private final Dataset<Row> line =
      LocalSpark.session()
          .sql(
              "SELECT array(double(x), 0D) AS features, x, IF(x = 0, 3, 1) AS load FROM VALUES 0, 1, 2, 3, 4, 50 AS t(x)");

  @Test
  void aSavedStageFitsEqualClustersAndItsSavedModelNamesThem(@TempDir Path folder)
      throws IOException {
    new BalancedKMeans().setK(2).setSeed(3).setPredictionCol("zone").save(folder + "/stage");
    BalancedKMeans stage = BalancedKMeans.load(folder + "/stage");
    assertThat(stage.getSeed()).isEqualTo(3);
    stage.fit(line).save(folder + "/model");
    assertHalves(BalancedKMeansModel.load(folder + "/model"));
  }

  @Test
  void aModelThatAReleaseSavedStillLoads() {
    assertHalves(BalancedKMeansModel.load(STORED));
  }

  @Test
  void aSizeIsATotalWeight() {
    BalancedKMeansModel model = new BalancedKMeans().setWeightCol("load").fit(line);
    assertThat(model.clusterSizes()).containsExactly(4, 4);
    assertThat(members(model)).containsExactlyInAnyOrder("[0, 1]", "[2, 3, 4, 50]");
  }

  @Test
  void boundsLoosenTheSizesOrAreRefused() {
    assertThat(members(new BalancedKMeans().setTargetMin(1).fit(line)))
        .containsExactlyInAnyOrder("[0, 1, 2, 3, 4]", "[50]");
    assertThatThrownBy(() -> new BalancedKMeans().setTargetMax(2).fit(line))
        .isInstanceOf(TransportException.class)
        .hasMessageContaining("hold only 4");
  }

  private void assertHalves(BalancedKMeansModel model) {
    assertThat(model.getPredictionCol()).isEqualTo("zone");
    assertThat(members(model)).containsExactlyInAnyOrder("[0, 1, 2]", "[3, 4, 50]");
    assertThat(model.trainingCost()).isCloseTo(2 + 16 * 16 + 15 * 15 + 31 * 31, within(1e-9));
    assertThat(model.clusterCenters()[model.predict(Vectors.dense(8, 0))].toArray())
        .containsExactly(new double[] {19, 0}, within(1e-12));
  }

  private List<String> members(BalancedKMeansModel model) {
    return model
        .transform(line)
        .groupBy(model.getPredictionCol())
        .agg(functions.expr("string(sort_array(collect_list(x)))"))
        .collectAsList()
        .stream()
        .map(row -> row.getString(1))
        .toList();
  }
}
