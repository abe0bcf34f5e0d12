package io.temperedot.ml;

import java.util.Arrays;
import java.util.Objects;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Names each point's cluster. A fitted point gets the one that it was given, unless copies of it
 * were parted. A new point gets the one whose centre is cheapest after the cluster's price, so new
 * rows that resemble the fitted ones are about as balanced.
 */
public final class BalancedKMeansModel extends Model<BalancedKMeansModel>
    implements DefaultParamsWritable {
  private static final long serialVersionUID = 1;

  private final String uid;
  private final Columns columns;
  private @Nullable FittedClusters fitted;

  /** For Spark, which makes an empty model to copy or load one. */
  public BalancedKMeansModel(String uid) {
    this.uid = uid;
    columns = Columns.ofClusters(this);
    columns.setDefaults(this);
  }

  /** Reads what {@link #write} saved. */
  public static MLReader<BalancedKMeansModel> read() {
    return SavedStage.reader(
        (BalancedKMeansModel model, SavedStage saved) -> model.with(FittedClusters.from(saved)));
  }

  /** Loads what {@link #save} saved. */
  public static BalancedKMeansModel load(String path) {
    return read().load(path);
  }

  public Param<String> featuresCol() {
    return columns.features();
  }

  public String getFeaturesCol() {
    return getOrDefault(featuresCol());
  }

  public BalancedKMeansModel setFeaturesCol(String value) {
    set(featuresCol(), value);
    return this;
  }

  public Param<String> predictionCol() {
    return columns.output();
  }

  public String getPredictionCol() {
    return getOrDefault(predictionCol());
  }

  public BalancedKMeansModel setPredictionCol(String value) {
    set(predictionCol(), value);
    return this;
  }

  /** How many clusters there are. */
  public int getK() {
    return fitted().centres().length;
  }

  /** By cluster. */
  public Vector[] clusterCenters() {
    return Arrays.stream(fitted().centres())
        .map(centre -> Vectors.dense(centre.clone()))
        .toArray(Vector[]::new);
  }

  /** By cluster, how many fitted rows it has, or their total weight. */
  public double[] clusterSizes() {
    return fitted().sizes().clone();
  }

  /** The sum of the fitted rows' costs to their centres, each times its weight. */
  public double trainingCost() {
    return fitted().cost();
  }

  /** How many rounds the fit took. */
  public int numIter() {
    return fitted().rounds();
  }

  /** The cluster of one point. */
  public int predict(Vector features) {
    return fitted().predict(features);
  }

  /** Adds the prediction column. Null features give null. */
  @Override
  public Dataset<Row> transform(Dataset<?> rows) {
    transformSchema(rows.schema());
    Column cluster =
        functions
            .udf(fitted().prediction(), DataTypes.IntegerType)
            .apply(columns.vectors(this, rows));
    return rows.withColumn(getPredictionCol(), cluster);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return columns.transformSchema(this, schema);
  }

  @Override
  public BalancedKMeansModel copy(ParamMap extra) {
    return this.<BalancedKMeansModel>defaultCopy(extra).with(fitted()).setParent(parent());
  }

  /** Saves the parameters, the centres with their prices, and the points on the borders. */
  @Override
  public MLWriter write() {
    return SavedStage.writer(DefaultParamsWritable.super.write(), fitted().facts(), fitted()::rows);
  }

  @Override
  public String uid() {
    return uid;
  }

  BalancedKMeansModel with(FittedClusters clusters) {
    fitted = clusters;
    return this;
  }

  private FittedClusters fitted() {
    return Objects.requireNonNull(fitted, "A model comes from BalancedKMeans.fit, or from load");
  }
}
