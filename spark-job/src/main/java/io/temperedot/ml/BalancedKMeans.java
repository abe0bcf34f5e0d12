package io.temperedot.ml;

import static org.apache.spark.ml.functions.array_to_vector;
import static org.apache.spark.ml.functions.vector_to_array;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.expr;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.udf;
import static org.apache.spark.sql.functions.when;

import io.temperedot.Metric;
import io.temperedot.TemperedOt;
import io.temperedot.TransportResult;
import io.temperedot.internal.option.Centring;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.write.ResultFrames;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * K-means whose clusters have sizes that are as equal as they can be, or between {@link #targetMin}
 * and {@link #targetMax}. With a {@link #weightCol} a size is a total weight. A fit that finds no
 * clusters throws a {@link io.temperedot.TransportException}.
 */
public final class BalancedKMeans extends Estimator<BalancedKMeansModel>
    implements DefaultParamsWritable {
  private static final long serialVersionUID = 1;

  private final String uid;
  private final Columns columns;
  private final Param<String> weightCol;
  private final Param<String> metric;
  private final IntParam k;
  private final IntParam maxIter;
  private final IntParam tries;
  private final LongParam seed;
  private final DoubleParam tol;
  private final DoubleParam targetMin;
  private final DoubleParam targetMax;

  /** A stage with a new identifier. */
  public BalancedKMeans() {
    this(Identifiable.randomUID("balancedKMeans"));
  }

  /** A stage with a given identifier, as Spark makes one to copy or load it. */
  public BalancedKMeans(String uid) {
    this.uid = uid;
    columns = Columns.ofClusters(this);
    weightCol =
        new Param<>(this, "weightCol", "The column of weights. Default: each row counts 1.");
    metric =
        new Param<>(
            this,
            "metric",
            "sqeuclidean, euclidean, cosine, or haversine for latitude and longitude.");
    k = new IntParam(this, "k", "How many clusters.");
    maxIter = new IntParam(this, "maxIter", Option.ROUNDS.help());
    tries = new IntParam(this, "tries", Option.TRIES.help());
    seed = new LongParam(this, "seed", Option.SEED.help());
    tol = new DoubleParam(this, "tol", Option.MIN_GAIN.help());
    targetMin = new DoubleParam(this, "targetMin", "The least size of a cluster.");
    targetMax = new DoubleParam(this, "targetMax", "The greatest size of a cluster.");
    columns.setDefaults(this);
    setDefault(metric, Options.word(Metric.SQEUCLIDEAN));
    setDefault(k, 2);
    setDefault(maxIter, Centring.DEFAULT_ROUNDS);
    setDefault(seed, 0L);
  }

  /** Reads what {@link #write} saved. */
  public static MLReader<BalancedKMeans> read() {
    return SavedStage.reader((BalancedKMeans stage, SavedStage saved) -> stage);
  }

  /** Loads what {@link #save} saved. */
  public static BalancedKMeans load(String path) {
    return read().load(path);
  }

  public Param<String> featuresCol() {
    return columns.features();
  }

  public String getFeaturesCol() {
    return getOrDefault(featuresCol());
  }

  public BalancedKMeans setFeaturesCol(String value) {
    set(featuresCol(), value);
    return this;
  }

  public Param<String> predictionCol() {
    return columns.output();
  }

  public String getPredictionCol() {
    return getOrDefault(predictionCol());
  }

  public BalancedKMeans setPredictionCol(String value) {
    set(predictionCol(), value);
    return this;
  }

  public IntParam k() {
    return k;
  }

  public int getK() {
    return (Integer) getOrDefault(k());
  }

  public BalancedKMeans setK(int value) {
    set(k(), value);
    return this;
  }

  public LongParam seed() {
    return seed;
  }

  public long getSeed() {
    return (Long) getOrDefault(seed());
  }

  public BalancedKMeans setSeed(long value) {
    set(seed(), value);
    return this;
  }

  public IntParam maxIter() {
    return maxIter;
  }

  public int getMaxIter() {
    return (Integer) getOrDefault(maxIter());
  }

  public BalancedKMeans setMaxIter(int value) {
    set(maxIter(), value);
    return this;
  }

  public Param<String> metric() {
    return metric;
  }

  public String getMetric() {
    return getOrDefault(metric());
  }

  public BalancedKMeans setMetric(String value) {
    set(metric(), value);
    return this;
  }

  public BalancedKMeans setMetric(Metric value) {
    return setMetric(Options.word(value));
  }

  public Param<String> weightCol() {
    return weightCol;
  }

  /** Like any getter of Spark's, it throws NoSuchElementException if nothing was set. */
  public String getWeightCol() {
    return getOrDefault(weightCol());
  }

  public BalancedKMeans setWeightCol(String value) {
    set(weightCol(), value);
    return this;
  }

  public IntParam tries() {
    return tries;
  }

  /** Like any getter of Spark's, it throws NoSuchElementException if nothing was set. */
  public int getTries() {
    return (Integer) getOrDefault(tries());
  }

  public BalancedKMeans setTries(int value) {
    set(tries(), value);
    return this;
  }

  public DoubleParam tol() {
    return tol;
  }

  /** Like any getter of Spark's, it throws NoSuchElementException if nothing was set. */
  public double getTol() {
    return (Double) getOrDefault(tol());
  }

  public BalancedKMeans setTol(double value) {
    set(tol(), value);
    return this;
  }

  public DoubleParam targetMin() {
    return targetMin;
  }

  /** Like any getter of Spark's, it throws NoSuchElementException if nothing was set. */
  public double getTargetMin() {
    return (Double) getOrDefault(targetMin());
  }

  public BalancedKMeans setTargetMin(double value) {
    set(targetMin(), value);
    return this;
  }

  public DoubleParam targetMax() {
    return targetMax;
  }

  /** Like any getter of Spark's, it throws NoSuchElementException if nothing was set. */
  public double getTargetMax() {
    return (Double) getOrDefault(targetMax());
  }

  public BalancedKMeans setTargetMax(double value) {
    set(targetMax(), value);
    return this;
  }

  @Override
  public BalancedKMeansModel fit(Dataset<?> rows) {
    transformSchema(rows.schema());
    Dataset<Row> points = points(rows).persist();
    TemperedOt job = TemperedOt.on(rows.sparkSession()).source(points).features("point");
    Map<Option, Param<?>> passed =
        Map.of(
            Option.CLUSTERS,
            k,
            Option.METRIC,
            metric,
            Option.ROUNDS,
            maxIter,
            Option.TRIES,
            tries,
            Option.SEED,
            seed,
            Option.MIN_GAIN,
            tol,
            Option.TARGET_MIN,
            targetMin,
            Option.TARGET_MAX,
            targetMax);
    for (Map.Entry<Option, Param<?>> option : passed.entrySet()) {
      if (isDefined(option.getValue())) {
        job = job.option(option.getKey().key(), getOrDefault(option.getValue()));
      }
    }
    try (TransportResult result = job.cluster()) {
      return copyValues(new BalancedKMeansModel(uid).with(fitted(points, result)), ParamMap.empty())
          .setParent(this);
    } finally {
      points.unpersist();
    }
  }

  /** The ids follow from the rows' content, so that their order and partitions leave no trace. */
  private Dataset<Row> points(Dataset<?> rows) {
    Column vectors = columns.vectors(this, rows);
    Column weight = isDefined(weightCol) ? ResultFrames.column(getWeightCol()) : lit(1);
    Dataset<Row> points =
        rows.select(
                when(vectors.isNotNull(), vector_to_array(vectors, "float64")).as("point"),
                weight.cast(DataTypes.DoubleType).as("weight"))
            .withColumn(
                "id",
                expr(
                    "xxhash64(point, row_number() OVER (PARTITION BY xxhash64(point) ORDER BY weight))"));
    return isDefined(weightCol) ? points : points.drop("weight");
  }

  private FittedClusters fitted(Dataset<Row> points, TransportResult result) {
    double cost = result.summary().totalCost();
    int rounds = (int) result.summary().number("rounds");
    List<Row> known =
        new ArrayList<>(
            result
                .centers()
                .join(result.targets(), "id")
                .selectExpr("int(id)", "point", "potential", "mass")
                .collectAsList());
    Column ruled =
        udf(FittedClusters.of(known, getMetric(), cost, rounds).prediction(), DataTypes.IntegerType)
            .apply(array_to_vector(col("point")));
    // Copies of one point may lie in several clusters, and a model can only name the usual one.
    known.addAll(
        points
            .join(result.sources().select("id", "cluster"), "id")
            .groupBy("point", "cluster")
            .count()
            .groupBy("point")
            .agg(expr("int(max_by(cluster, struct(count, cluster))) AS id"))
            .where(col("id").notEqual(ruled))
            .selectExpr("id", "point", "double(null)", "double(null)")
            .collectAsList());
    return FittedClusters.of(known, getMetric(), cost, rounds);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return columns.transformSchema(this, schema);
  }

  @Override
  public BalancedKMeans copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  /** Saves the parameters. */
  @Override
  public MLWriter write() {
    return SavedStage.writer(DefaultParamsWritable.super.write(), Map.of(), session -> null);
  }

  @Override
  public String uid() {
    return uid;
  }
}
