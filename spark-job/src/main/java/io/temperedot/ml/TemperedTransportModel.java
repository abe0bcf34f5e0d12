package io.temperedot.ml;

import java.util.Objects;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * The barycentric map: each point goes to the average of the targets that its row of the plan
 * reaches. The row follows from the targets' potentials, so new points are mapped like fitted ones.
 */
public final class TemperedTransportModel extends Model<TemperedTransportModel>
    implements DefaultParamsWritable {
  private static final long serialVersionUID = 1;

  private final String uid;
  private final Columns columns;
  private @Nullable FittedTargets fitted;

  /** For Spark, which makes an empty model to copy or load one. */
  public TemperedTransportModel(String uid) {
    this.uid = uid;
    columns = Columns.of(this);
    columns.setDefaults(this);
  }

  /** Reads what {@link #write} saved. */
  public static MLReader<TemperedTransportModel> read() {
    return SavedStage.reader(
        (TemperedTransportModel model, SavedStage saved) -> model.with(FittedTargets.from(saved)));
  }

  /** Loads what {@link #save} saved. */
  public static TemperedTransportModel load(String path) {
    return read().load(path);
  }

  public Param<String> featuresCol() {
    return columns.features();
  }

  public String getFeaturesCol() {
    return getOrDefault(featuresCol());
  }

  public TemperedTransportModel setFeaturesCol(String name) {
    set(featuresCol(), name);
    return this;
  }

  public Param<String> outputCol() {
    return columns.output();
  }

  public String getOutputCol() {
    return getOrDefault(outputCol());
  }

  public TemperedTransportModel setOutputCol(String name) {
    set(outputCol(), name);
    return this;
  }

  /** The metric that it was fitted with. */
  public String getMetric() {
    return fitted().law().metric();
  }

  /** The temper that it was fitted with. */
  public double getT() {
    return fitted().law().t();
  }

  /** The strength that was given, or found. */
  public double lambda() {
    return fitted().law().lambda();
  }

  /** Adds the output column. Null features give null. */
  @Override
  public Dataset<Row> transform(Dataset<?> rows) {
    transformSchema(rows.schema());
    Column mapped =
        functions
            .udf(fitted().barycentricMap(), SQLDataTypes.VectorType())
            .apply(columns.vectors(this, rows));
    return rows.withColumn(getOrDefault(outputCol()), mapped);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return columns.transformSchema(this, schema);
  }

  @Override
  public TemperedTransportModel copy(ParamMap extra) {
    return this.<TemperedTransportModel>defaultCopy(extra).with(fitted()).setParent(parent());
  }

  /** Saves the parameters, and the targets with their potentials. */
  @Override
  public MLWriter write() {
    return SavedStage.writer(DefaultParamsWritable.super.write(), fitted().facts(), fitted()::rows);
  }

  @Override
  public String uid() {
    return uid;
  }

  TemperedTransportModel with(FittedTargets targets) {
    fitted = targets;
    return this;
  }

  private FittedTargets fitted() {
    return Objects.requireNonNull(fitted, "A model comes from TemperedTransport.fit, or from load");
  }
}
