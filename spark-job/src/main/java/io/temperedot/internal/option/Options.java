package io.temperedot.internal.option;

import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.csv.CsvOptions;
import io.temperedot.internal.read.input.Grouping;
import io.temperedot.internal.read.input.Inputs;
import io.temperedot.internal.read.input.Origin;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.network.util.JavaUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * The options of a run, as the user spelled them. Each value is checked when it is asked for, and
 * refused as {@link InvalidInput}.
 *
 * @param frames the inputs that were given as DataFrames, and not as paths
 */
public record Options(Map<Option, String> values, Map<Option, Origin.Frame> frames) {
  /** Nothing given. */
  public static final Options NONE = new Options(Map.of(), Map.of());

  private static final String MAHALANOBIS = "mahalanobis";
  private static final List<String> YES = List.of("true", "yes");

  private static final Map<Option, Option> CONDITIONS =
      Map.of(Option.SOURCE, Option.SOURCE_WHERE, Option.TARGET, Option.TARGET_WHERE);

  /** A copy with one value set. */
  public Options with(Option option, String value) {
    Options copy = without(option);
    copy.values.put(option, value);
    return copy;
  }

  /** A copy with one value set from a text, a number, a boolean, or a collection of them. */
  public Options withAny(Option option, Object value) {
    if (!(value instanceof Collection<?> items)) {
      return with(option, value.toString());
    }
    List<String> texts = items.stream().map(Object::toString).toList();
    return with(option, option.namesColumns() ? CommaList.join(texts) : String.join(",", texts));
  }

  /** A caller's DataFrame as the value of an input. */
  public static Origin.Frame frame(Option input, Dataset<Row> rows) {
    return new Origin.Frame("the " + input.key() + " DataFrame", rows);
  }

  /** A copy with one input set. */
  public Options with(Option option, Origin.Frame frame) {
    Options copy = without(option);
    copy.frames.put(option, frame);
    return copy;
  }

  /** A copy with one option unset. */
  public Options without(Option option) {
    Options copy = new Options(new EnumMap<>(Option.class), new EnumMap<>(Option.class));
    copy.values.putAll(values);
    copy.frames.putAll(frames);
    copy.values.remove(option);
    copy.frames.remove(option);
    return copy;
  }

  public boolean has(Option option) {
    return values.containsKey(option) || frames.containsKey(option);
  }

  /** Whether an option has a value, or a switch is on. */
  boolean isSet(Option option) {
    return option.form().isEmpty() ? isOn(option) : has(option);
  }

  /** Refuses any of some options beside any of some others. */
  public void refuse(List<Option> some, List<Option> others, String why) {
    for (Option one : some) {
      for (Option other : others) {
        if (isSet(one) && isSet(other)) {
          throw new InvalidInput("%s and %s %s.", one, other, why);
        }
      }
    }
  }

  /** Refuses any option that the command would ignore. */
  public void checkFor(Command command) {
    List<Option> taken = command.options();
    for (Option option : Option.values()) {
      if (has(option) && !taken.contains(option)) {
        throw new InvalidInput("%s does not apply to %s. Leave it out.", option, command);
      }
    }
    if (command.findsCentres()) {
      Centring.require(this, command);
    }
  }

  public Optional<String> text(Option option) {
    return parsed(option, "given a value", text -> only(text, ".+"));
  }

  /** The items of a comma-separated value. */
  public List<String> list(Option option) {
    return text(option).map(CommaList::split).orElse(List.of());
  }

  public boolean isOn(Option option) {
    return truth(option).orElse(false);
  }

  public Optional<Integer> whole(Option option) {
    return parsed(option, "a whole number", text -> new BigDecimal(text.strip()).intValueExact());
  }

  public Optional<Long> bytes(Option option) {
    return parsed(option, "a size such as 0, 512m or 2g", JavaUtils::byteStringAsBytes);
  }

  /** Whether the value is the second of the two words in the option's form. */
  public boolean isAlternative(Option option) {
    List<String> words = List.of(option.form().split("\\|"));
    return choice(option, words).filter(words.get(1)::equals).isPresent();
  }

  /** An input, with the condition on its rows if there is one. */
  public Optional<Origin> origin(Option option) {
    Optional<Origin> whole =
        Optional.<Origin>ofNullable(frames.get(option)).or(() -> text(option).map(Origin::at));
    Option where = CONDITIONS.get(option);
    if (where == null || !has(where)) {
      return whole;
    }
    Origin table =
        whole.orElseThrow(
            () -> new InvalidInput("%s needs %s. Give it, or leave both out.", where, option));
    return parsed(where, "a condition", text -> only(text, "(?s).*\\S.*"))
        .map(sql -> new Origin.Filtered(table, where.toString(), sql));
  }

  /** What to read. */
  public Inputs inputs() {
    Option grouping = has(Option.ACROSS) ? Option.ACROSS : Option.BY;
    return new Inputs(
        origin(Option.COST),
        origin(Option.SOURCE),
        origin(Option.TARGET),
        metric(),
        text(Option.ID_COLUMN),
        text(Option.WEIGHT_COLUMN),
        list(Option.FEATURES),
        isOn(Option.STANDARDIZE) || whitens(),
        isAlternative(Option.MISSING_BLOCKS),
        new CsvOptions(
            text(Option.ENCODING),
            character(Option.SEPARATOR),
            parsed(Option.DECIMAL, "'.' or ','", text -> only(text, "[.,]").charAt(0)),
            truth(Option.HEADER)),
        Map.of(
            Role.SOURCE,
            Terms.range(this, Role.SOURCE).columns(),
            Role.TARGET,
            Terms.range(this, Role.TARGET).columns()),
        new Grouping(list(grouping).stream().distinct().toList(), true, grouping.toString()),
        list(Option.COST_COLUMNS),
        Terms.columns(this),
        origin(Option.FORBID),
        origin(Option.PREVIOUS),
        Centring.count(this));
  }

  /**
   * The metric to its power. Mahalanobis's distance is the Euclidean one, between points that were
   * whitened.
   */
  public Optional<Metric> metric() {
    List<Object> names =
        Stream.<Object>concat(Stream.of(Metric.Kind.values()), Stream.of(MAHALANOBIS)).toList();
    Optional<Metric.Kind> kind =
        choice(Option.METRIC, names)
            .map(name -> name instanceof Metric.Kind named ? named : Metric.Kind.EUCLIDEAN);
    Optional<Double> power = number(Option.POWER);
    if (power.isEmpty()) {
      return kind.map(named -> new Metric(named, 1));
    }
    if (!(power.get() > 0 && Double.isFinite(power.get()))) {
      throw new InvalidInput("--power must be a finite number above 0, but is %s.", power.get());
    }
    if (kind.equals(Optional.of(Metric.Kind.DOT))) {
      throw new InvalidInput("--metric dot may be negative, so it takes no --power. Leave it out.");
    }
    return Optional.of(new Metric(kind.orElse(Metric.Kind.EUCLIDEAN), power.get()));
  }

  /** The name of the metric, which the power is taken of. */
  public String metricName() {
    return word(text(Option.METRIC).orElse(has(Option.POWER) ? "euclidean" : "sqeuclidean"));
  }

  boolean whitens() {
    return text(Option.METRIC).map(Options::word).filter(MAHALANOBIS::equals).isPresent();
  }

  boolean tempersLimits() {
    return has(Option.PAIR_MAX)
        && text(Option.SOLVER)
            .map(name -> !word(name).equals("simplex"))
            .orElse(Option.STRENGTHS.stream().anyMatch(this::has));
  }

  /** The seed of a random draw. */
  public long seed() {
    return parsed(
            Option.SEED, "a whole number", text -> new BigDecimal(text.strip()).longValueExact())
        .orElse(0L);
  }

  /** The tolerance, which is known even where other settings are lists or at fault. */
  public double tolerance() {
    return number(Option.TOLERANCE).orElseGet(() -> Settings.builder().build().tolerance());
  }

  /** How to solve. */
  public Settings settings() {
    Settings.Builder builder =
        Settings.builder()
            .singlePrecision(isAlternative(Option.PRECISION))
            .normalize(isOn(Option.NORMALIZE))
            .temperedWeights(isOn(Option.TEMPERED_WEIGHTS))
            .targetCapacity(
                isOn(Option.TARGET_CAPACITY)
                    || (isOn(Option.UNSPLIT)
                        && !has(Option.TARGET_MIN)
                        && !has(Option.TARGET_MAX)));
    if (isOn(Option.UNSPLIT)) {
      builder.solver(Settings.Solver.SIMPLEX);
    } else if ((has(Option.BUDGET) || has(Option.PAIR_MAX))
        && (has(Option.LAMBDA) || has(Option.EPSILON))) {
      builder.solver(Settings.Solver.EXACT);
    }
    number(Option.T).ifPresent(builder::t);
    strength().ifPresent(builder::strength);
    if (has(Option.PAIR_MAX) && !has(Option.BUDGET) && strength().isEmpty()) {
      builder.solver(Settings.Solver.SIMPLEX);
    }
    choice(Option.SOLVER, List.of(Settings.Solver.values())).ifPresent(builder::solver);
    choice(Option.OBJECTIVE, List.of(Settings.Objective.values())).ifPresent(builder::objective);
    number(Option.TOLERANCE).ifPresent(builder::tolerance);
    whole(Option.MAX_ITERATIONS).ifPresent(builder::maxIterations);
    number(Option.RELAX_SOURCE).ifPresent(builder::relaxSource);
    number(Option.RELAX_TARGET).ifPresent(builder::relaxTarget);
    return Combinations.checked(builder.build(), this);
  }

  /**
   * These options with the defaults spelled out, so that they mean the same in any release. The
   * solver stays open while the simplex's plan may stand in.
   */
  public Options pinned() {
    Settings settings = settings();
    Options pinned =
        orElse(Option.T, settings.t())
            .orElse(Option.OBJECTIVE, word(settings.objective()))
            .orElse(Option.TOLERANCE, settings.tolerance())
            .orElse(Option.MAX_ITERATIONS, settings.maxIterations());
    pinned = settings.vertexAllowed() ? pinned : pinned.withSolver();
    return strength().isPresent() || settings.solver() == Settings.Solver.SIMPLEX
        ? pinned
        : pinned.orElse(Option.LINKS, settings.strength().value());
  }

  /** These options with the solver named, so that no other stands in for it. */
  public Options withSolver() {
    return orElse(Option.SOLVER, word(settings().solver()));
  }

  /** The values by key. Switches are spelled true or false, and choices in lower case. */
  public Map<String, String> byKey() {
    Map<String, String> byKey = new LinkedHashMap<>();
    values.forEach(
        (option, value) -> {
          boolean isSwitch = option.form().isEmpty();
          String spelled =
              isSwitch || option.form().matches("[a-z]+(\\|[a-z]+)+") ? word(value) : value;
          byKey.put(option.key(), isSwitch && YES.contains(spelled) ? "true" : spelled);
        });
    return byKey;
  }

  /** A choice as the user spells it. */
  public static String word(Object choice) {
    return choice.toString().strip().toLowerCase(Locale.ROOT);
  }

  private Options orElse(Option option, Object value) {
    return has(option) ? this : with(option, value.toString());
  }

  private Optional<Strength> strength() {
    List<Option> given = Option.STRENGTHS.stream().filter(this::has).toList();
    if (given.size() > 1) {
      throw new InvalidInput(
          "%s and %s both set the strength. Give one.", given.get(0), given.get(1));
    }
    return given.stream().findFirst().map(this::strength);
  }

  private Strength strength(Option option) {
    double value = number(option).orElseThrow();
    if (option == Option.EPSILON && !(value > 0 && Double.isFinite(1 / value + value))) {
      throw new InvalidInput("%s must be a finite number above 0, but is %s.", option, value);
    }
    return switch (option) {
      case LINKS -> new Strength.Links(value);
      case RADIUS -> new Strength.Radius(value);
      case EPSILON -> new Strength.Lambda(1 / value);
      default -> new Strength.Lambda(value);
    };
  }

  /** Double.parseDouble would also take 1d, 0x1p3 and NaN. */
  Optional<Double> number(Option option) {
    return parsed(
        option, "a number such as 1.5 or 2e-3", text -> new BigDecimal(text.strip()).doubleValue());
  }

  private Optional<Boolean> truth(Option option) {
    return parsed(
        option, "true or false", text -> YES.contains(only(word(text), "true|yes|false|no")));
  }

  private Optional<Character> character(Option option) {
    return parsed(
        option,
        "one character, or the word tab",
        text -> text.matches("(?i)tab|\\\\t") ? '\t' : only(text, ".").charAt(0));
  }

  private <T> Optional<T> choice(Option option, List<T> choices) {
    List<String> words = choices.stream().map(Options::word).toList();
    return parsed(
        option,
        "one of " + String.join(", ", words),
        text -> choices.get(words.indexOf(only(word(text), String.join("|", words)))));
  }

  private static String only(String text, String pattern) {
    if (!text.matches(pattern)) {
      throw new IllegalArgumentException(text);
    }
    return text;
  }

  /** The parser refuses a text by throwing, as the JDK's parsers do. */
  private <T> Optional<T> parsed(Option option, String rule, Function<String, T> parser) {
    String text = values.get(option);
    try {
      return Optional.ofNullable(text).map(parser);
    } catch (IllegalArgumentException | ArithmeticException malformed) {
      throw new InvalidInput("%s must be %s, but is '%s'.", option, rule, String.valueOf(text));
    }
  }
}
