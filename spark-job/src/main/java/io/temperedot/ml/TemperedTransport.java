package io.temperedot.ml;

import io.temperedot.Metric;
import io.temperedot.Solver;
import io.temperedot.Summary;
import io.temperedot.TemperedOt;
import io.temperedot.TransportResult;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Fits the exact solver's plan from a DataFrame's feature vectors to those of a {@linkplain
 * #setTarget target}, both scaled to total weight 1. A fit that finds no plan throws a {@link
 * io.temperedot.TransportException}.
 */
public final class TemperedTransport extends Estimator<TemperedTransportModel>
    implements DefaultParamsWritable {
  private static final long serialVersionUID = 1;

  private final String uid;
  private final Columns columns;
  private final Param<String> weightCol;
  private final Param<String> metric;
  private final DoubleParam t;
  private final DoubleParam links;
  private final DoubleParam lambda;
  private transient @Nullable Dataset<Row> target;

  /** A stage with a new identifier. */
  public TemperedTransport() {
    this(Identifiable.randomUID("temperedTransport"));
  }

  /** A stage with a given identifier, as Spark makes one to copy or load it. */
  public TemperedTransport(String uid) {
    this.uid = uid;
    columns = Columns.of(this);
    weightCol = new Param<>(this, "weightCol", "Both sides' column of weights. Default: uniform.");
    metric = new Param<>(this, Option.METRIC.key(), Option.METRIC.help());
    t = new DoubleParam(this, Option.T.key(), Option.T.help());
    links = new DoubleParam(this, Option.LINKS.key(), Option.LINKS.help());
    lambda = new DoubleParam(this, Option.LAMBDA.key(), Option.LAMBDA.help());
    columns.setDefaults(this);
    setDefault(metric, Options.word(Metric.SQEUCLIDEAN));
  }

  /** Reads what {@link #write} saved. */
  public static MLReader<TemperedTransport> read() {
    return SavedStage.reader(
        (TemperedTransport stage, SavedStage saved) -> {
          stage.target = saved.rows().orElse(null);
          return stage;
        });
  }

  /** Loads what {@link #save} saved. It reads its target from there, so keep the folder. */
  public static TemperedTransport load(String path) {
    return read().load(path);
  }

  /**
   * The points to map onto. They need the features column, and the weights column if one is set.
   */
  public TemperedTransport setTarget(Dataset<Row> points) {
    target = points;
    return this;
  }

  /** What {@link #setTarget} was given, or what a saved stage held. */
  public Optional<Dataset<Row>> getTarget() {
    return Optional.ofNullable(target);
  }

  public Param<String> featuresCol() {
    return columns.features();
  }

  public String getFeaturesCol() {
    return getOrDefault(featuresCol());
  }

  public TemperedTransport setFeaturesCol(String name) {
    return with(featuresCol(), name);
  }

  public Param<String> outputCol() {
    return columns.output();
  }

  public String getOutputCol() {
    return getOrDefault(outputCol());
  }

  public TemperedTransport setOutputCol(String name) {
    return with(outputCol(), name);
  }

  public Param<String> weightCol() {
    return weightCol;
  }

  /** Like any getter of Spark's, it throws NoSuchElementException if nothing was set. */
  public String getWeightCol() {
    return getOrDefault(weightCol);
  }

  public TemperedTransport setWeightCol(String name) {
    return with(weightCol, name);
  }

  public Param<String> metric() {
    return metric;
  }

  public String getMetric() {
    return getOrDefault(metric);
  }

  public TemperedTransport setMetric(String name) {
    return with(metric, name);
  }

  public TemperedTransport setMetric(Metric value) {
    return setMetric(Options.word(value));
  }

  public DoubleParam t() {
    return t;
  }

  public double getT() {
    return isDefined(t) ? (Double) getOrDefault(t) : Options.NONE.settings().t();
  }

  public TemperedTransport setT(double value) {
    return with(t, value);
  }

  public DoubleParam links() {
    return links;
  }

  public double getLinks() {
    return isDefined(links)
        ? (Double) getOrDefault(links)
        : Options.NONE.settings().strength().value();
  }

  public TemperedTransport setLinks(double value) {
    return with(links, value);
  }

  public DoubleParam lambda() {
    return lambda;
  }

  /** Like any getter of Spark's, it throws NoSuchElementException if nothing was set. */
  public double getLambda() {
    return (Double) getOrDefault(lambda);
  }

  public TemperedTransport setLambda(double value) {
    return with(lambda, value);
  }

  @Override
  public TemperedTransportModel fit(Dataset<?> source) {
    transformSchema(source.schema());
    if (target == null) {
      throw new IllegalStateException("There is nothing to map onto. Call setTarget before fit.");
    }
    if (getMetric().strip().equalsIgnoreCase("mahalanobis")) {
      throw new IllegalArgumentException(
          "A model keeps no covariance, so it cannot use mahalanobis. Whiten the features in an earlier stage.");
    }
    // Collected first, so that each potential is sure to belong to its point.
    List<Row> points = points(target).collectAsList();
    List<Row> numbered =
        IntStream.range(0, points.size())
            .mapToObj(k -> RowFactory.create(k, points.get(k).get(0), points.get(k).get(1)))
            .toList();
    StructType schema =
        new StructType()
            .add("id", DataTypes.IntegerType)
            .add("features", SQLDataTypes.VectorType())
            .add("weight", DataTypes.DoubleType);
    TemperedOt transport =
        TemperedOt.on(source.sparkSession())
            .source(points(source))
            .target(source.sparkSession().createDataFrame(numbered, schema))
            .metric(getMetric())
            .solver(Solver.EXACT)
            .normalize(true);
    for (Param<?> option : List.<Param<?>>of(t, links, lambda)) {
      if (isDefined(option)) {
        transport = transport.option(option.name(), getOrDefault(option));
      }
    }
    try (TransportResult result = transport.solve()) {
      Summary summary = result.summary();
      FittedTargets fitted =
          FittedTargets.of(
              points.stream().map(row -> row.<Vector>getAs(0).toArray()).toArray(double[][]::new),
              result.targets().collectAsList(),
              new FittedTargets.Law(getMetric(), summary.t(), summary.lambda()));
      return copyValues(new TemperedTransportModel(uid).with(fitted), ParamMap.empty())
          .setParent(this);
    }
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return columns.transformSchema(this, schema);
  }

  @Override
  public TemperedTransport copy(ParamMap extra) {
    TemperedTransport copy = defaultCopy(extra);
    copy.target = target;
    return copy;
  }

  /** Saves the parameters and the target's points. */
  @Override
  public MLWriter write() {
    return SavedStage.writer(DefaultParamsWritable.super.write(), Map.of(), session -> target);
  }

  @Override
  public String uid() {
    return uid;
  }

  private <T> TemperedTransport with(Param<T> param, T value) {
    set(param, value);
    return this;
  }

  private Dataset<Row> points(Dataset<?> rows) {
    return rows.select(
        columns.vectors(this, rows).as("features"),
        (isDefined(weightCol) ? rows.col(getOrDefault(weightCol)) : functions.lit(1))
            .cast(DataTypes.DoubleType)
            .as("weight"));
  }
}
