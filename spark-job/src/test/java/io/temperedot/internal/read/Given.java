package io.temperedot.internal.read;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.temperedot.LocalSpark;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.NamedColumn;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.csv.CsvOptions;
import io.temperedot.internal.read.input.Grouping;
import io.temperedot.internal.read.input.Inputs;
import io.temperedot.internal.read.input.Origin;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Inputs for a test, put together one option at a time. */
final class Given {
  private Origin cost;
  private Origin source;
  private Origin target;
  private Metric metric;
  private String idColumn;
  private String weightColumn;
  private List<String> features = List.of();
  private List<String> costColumns = List.of();
  private List<NamedColumn> named = List.of();
  private Map<Role, List<String>> bounds = Map.of();
  private String encoding;
  private Character separator;
  private Character decimal;
  private Boolean header;

  static Given cost(Origin cost) {
    Given given = new Given();
    given.cost = cost;
    return given;
  }

  static Given points(Origin source, Origin target) {
    return new Given().source(source).target(target);
  }

  static Given itself(Origin table) {
    return points(table, table);
  }

  Given source(Origin value) {
    source = value;
    return this;
  }

  Given target(Origin value) {
    target = value;
    return this;
  }

  Given metric(Metric value) {
    metric = value;
    return this;
  }

  Given columns(String id, String weight, String... coordinates) {
    idColumn = id;
    weightColumn = weight;
    features = List.of(coordinates);
    return this;
  }

  Given costColumns(String... names) {
    costColumns = List.of(names);
    return this;
  }

  Given bound(Role role, String column) {
    bounds = Map.of(role, List.of(column));
    return this;
  }

  Given encoding(String value) {
    encoding = value;
    return this;
  }

  Given separator(char value) {
    separator = value;
    return this;
  }

  Given decimal(char value) {
    decimal = value;
    return this;
  }

  Given header(boolean value) {
    header = value;
    return this;
  }

  Given named(NamedColumn... columns) {
    named = List.of(columns);
    return this;
  }

  Inputs inputs() {
    return new Inputs(
        Optional.ofNullable(cost),
        Optional.ofNullable(source),
        Optional.ofNullable(target),
        Optional.ofNullable(metric),
        Optional.ofNullable(idColumn),
        Optional.ofNullable(weightColumn),
        features,
        false,
        false,
        new CsvOptions(
            Optional.ofNullable(encoding),
            Optional.ofNullable(separator),
            Optional.ofNullable(decimal),
            Optional.ofNullable(header)),
        bounds,
        Grouping.NONE,
        costColumns,
        named,
        Optional.empty(),
        Optional.empty(),
        0);
  }

  Found read() {
    try (SparkWorkers workers = new SparkWorkers(LocalSpark.session())) {
      return Found.of(workers, ProblemReader.read(workers, inputs()));
    }
  }

  void isRefused(String... mentioning) {
    assertThatThrownBy(this::read)
        .isInstanceOf(InvalidInput.class)
        .hasMessageContainingAll(mentioning);
  }
}
