package io.temperedot.internal.cli;

import static io.temperedot.Samples.BLOCKS;
import static io.temperedot.Samples.DEPOTS;
import static io.temperedot.Samples.SHOPS;
import static io.temperedot.Samples.file;
import static io.temperedot.Samples.json;
import static io.temperedot.Samples.parquet;
import static io.temperedot.internal.cli.Ran.cli;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.LocalSpark;
import io.temperedot.Metric;
import io.temperedot.Solver;
import io.temperedot.Summary;
import io.temperedot.TemperedOt;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CliTest {
  private static final String PLACES =
      "--source " + DEPOTS + " --target " + SHOPS + " --metric haversine";
  private static final String SOLVE_BLOCKS = "solve --cost " + BLOCKS + " --output ? ";

  @TempDir Path folder;

  @Test
  void aSolvePrintsAShortResultAndPublishesEveryFile() {
    Ran ran = cli("solve " + PLACES + " --links 3 --output ?", folder);
    assertThat(ran.exit()).isZero();
    // SciPy's linprog gives 277.1098 for the optimum.
    assertThat(ran.out().lines())
        .zipSatisfy(
            List.of(
                "Found a tempered plan, with [0-9.]+ links a point\\.",
                "  Total cost +3,[0-9,]+ \\(3[0-9.]+ km per unit of weight\\)",
                "  Above the optimum +[0-9.]+% \\(the cheapest plan costs 277.11 km per unit\\)",
                "  Links +\\d+ \\(20 sources, 50 targets\\)",
                "  Solver +exact \\(t = 1.5, lambda = 0\\.\\d+\\)",
                "  Result +\\Q" + folder + "/",
                "  Report +\\Q" + folder + "/report.html"),
            (line, pattern) -> assertThat(line).matches(pattern));
    assertThat(folder.toFile().list())
        .contains("plan", "sources", "targets", "summary.json", "report.html", "_SUCCESS");
    JsonNode summary = json(folder.resolve("summary.json"));
    String keys =
        "format_version status message solver objective t lambda sources targets nonzeros iterations"
            + " cost_passes marginal_error total_mass expected_cost measured_cost divergence"
            + " objective_value cost_lower_bound optimal_cost kernel seconds versions options";
    assertThat(keys.split(" ")).allMatch(summary::hasNonNull);
    assertThat(summary.get("seconds").fieldNames())
        .toIterable()
        .contains("read", "solve", "write", "total");
  }

  @Test
  void aDearPlanThatOnlyTheDefaultsChoseTellsOfTheSimplex() {
    assertThat(cli("solve " + PLACES + " --output ?", folder).out())
        .endsWith("For the cheapest plan, add --solver simplex.\n");
  }

  @Test
  void aDistanceTellsItsMetricAndIsNotTakenForItsRoot() {
    String left = file(folder, "left.csv", "x\n-5\n");
    String right = file(folder, "right.csv", "x\n5\n");
    assertThat(cli("distance --source ? --target ? --solver simplex", left, right).out())
        .startsWith("Distance 100.")
        .containsPattern("Metric +sqeuclidean\n +Wasserstein distance +10 ");
    Summary summary =
        TemperedOt.on(LocalSpark.session())
            .source(left)
            .target(right)
            .metric(Metric.CITYBLOCK)
            .solver(Solver.SIMPLEX)
            .distance();
    assertThat(summary.metric()).hasValue(Metric.CITYBLOCK);
    assertThat(summary.wasserstein()).isEqualTo(10);
  }

  @Test
  void howTheInputWasReadIsToldOnlyIfItIsInDoubtOrAskedFor() {
    String stores = file(folder, "stores.csv", "id,lat,lon,demand\na,50,4,3\n");
    String solve =
        "solve --source ? --target ? --metric haversine --normalize --overwrite --output ? ";
    Path output = folder.resolve("out");
    assertThat(cli(solve, DEPOTS, stores, output).out())
        .contains("not used: 'demand'")
        .doesNotContain("weights from");
    assertThat(cli(solve + "--verbose", DEPOTS, stores, output).out()).contains("weights from");
  }

  @ParameterizedTest
  @CsvSource({"--weight-column wieght, weight", "'--features lat,lno', lon", "--by weigh, weight"})
  void aMisspeltColumnGetsAGuess(String flags, String meant) {
    assertThat(cli("solve " + PLACES + " --output ? " + flags, folder).err())
        .contains("Did you mean '" + meant + "'?");
  }

  @Test
  void helpLeadsWithExamplesAndTheUsualOptions() {
    for (Command command : Command.values()) {
      String help = cli(command + " --help").out();
      assertThat(help)
          .containsSubsequence("Example", "Usage:", "most runs need:", "More options", "--json")
          .contains(command.options().stream().map(Option::toString).toList());
      assertThat(help.lines().count()).isLessThan(64);
      assertThat(cli("--help").out()).contains("\n  " + command + " ");
      String full = cli(command + " --help --verbose").out();
      assertThat(command.options())
          .allMatch(option -> full.matches("(?s).*\n +" + option + "\\b.*"));
      assertThat(help.lines()).allMatch(line -> line.length() <= 80);
    }
  }

  @Test
  void planNoneWritesAllElseAndCannotBeApplied() {
    Ran ran = cli(SOLVE_BLOCKS + "--plan none --json", folder);
    assertThat(ran.json()).isEqualTo(json(folder.resolve("summary.json")));
    assertThat(folder.toFile().list())
        .contains("sources", "report.html", "_SUCCESS")
        .doesNotContain("plan");
    assertThat(cli("apply ? --top-k 1", folder).err()).contains("without --plan none");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          --lambda 400                   | 3 | infeasible    | --solver exact
          --lambda 20 --max-iterations 1 | 4 | not_converged | --max-iterations
          --t 2                          | 2 | invalid_input | --t must be at least 0 and below 2
          --t 1,5                        | 2 | invalid_input | --t must be a number such as 1.5 or 2e-3, but is '1,5'
          --lambda NaN                   | 2 | invalid_input | --lambda must be a number
          --lambda 1e999                 | 2 | invalid_input | --lambda must be a finite number
          --lambda -1                    | 2 | invalid_input | --lambda must be a finite number above 0
          --epsilon 0                    | 2 | invalid_input | --epsilon must be a finite number above 0
          --epsilon 1 --radius 1         | 2 | invalid_input | --radius and --epsilon both
          --max-iterations 1.5           | 2 | invalid_input | must be a whole number
          --solver auction               | 2 | invalid_input | one of sinkhorn, exact
          --plan some                    | 2 | invalid_input | one of full, none
          --gather-limit lots            | 2 | invalid_input | a size such as
          --separator ;;                 | 2 | invalid_input | one character
          --header maybe                 | 2 | invalid_input | true or false
          --lambda 1 --target-capacity   | 2 | invalid_input | work with --solver exact
          --warm-start nowhere           | 2 | invalid_input | has no _SUCCESS
          --source nowhere.csv           | 2 | invalid_input | nowhere.csv
          """)
  void aFailureHasItsCodeItsRemedyAndItsMarker(
      String flags, int exit, String status, String words) {
    Ran ran = cli(SOLVE_BLOCKS + "--json " + flags, folder);
    assertThat(ran.exit()).isEqualTo(exit);
    assertThat(ran.json().get("status").asText()).isEqualTo(status);
    assertThat(ran.json().get("expected_cost").isNull()).isTrue();
    assertThat(ran.err()).contains(words).doesNotContain("Exception", "\tat ");
    assertThat(folder.toFile().list()).containsExactly("_FAILED.json");
    assertThat(json(folder.resolve("_FAILED.json"))).isEqualTo(ran.json());
  }

  @Test
  void anEarlierResultOutlivesARefusalAndAFailure() {
    assertThat(cli(SOLVE_BLOCKS + "--lambda 20", folder).exit()).isZero();
    assertThat(cli(SOLVE_BLOCKS + "--lambda 10", folder).err()).contains("Add --overwrite");
    assertThat(cli(SOLVE_BLOCKS + "--lambda 400 --overwrite", folder).exit()).isEqualTo(3);
    assertThat(json(folder.resolve("summary.json")).get("lambda").asInt()).isEqualTo(20);
    assertThat(cli(SOLVE_BLOCKS + "--epsilon 0.1 --overwrite", folder).exit()).isZero();
    assertThat(json(folder.resolve("summary.json")).get("lambda").asInt()).isEqualTo(10);
    assertThat(folder.resolve("_FAILED.json")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          --help                         | 0 | Examples:
          solve -h                       | 0 | --target-capacity
          apply --help                   | 0 | RESULT
          --version                      | 0 | Tempered OT
          ""                             | 2 | Give a command
          slove --cost c                 | 2 | There is no command 'slove'. Did you mean solve?
          dist                           | 2 | Did you mean distance?
          plot                           | 2 | The commands are solve, match
          --cost c solve                 | 2 | Give a command first
          solve --source my file         | 2 | 'file' belongs to no option
          solve --cost c                 | 2 | needs --output
          solve --lamda 1                | 2 | Did you mean --lambda?
          solve --master yarn            | 2 | go before the command
          solve --lambda                 | 2 | Missing required parameter
          solve --config nowhere         | 2 | not a file
          distance --target-capacity     | 2 | Unknown option
          verify                         | 2 | RESULT
          solve --lamda 1 --json         | 2 | invalid_input
          """)
  void helpAndUsageFaultsNeedNoSpark(String line, int exit, String words) {
    Ran ran =
        Ran.on(
            invocation -> {
              throw new AssertionError("Spark was started");
            },
            line);
    assertThat(ran.exit()).isEqualTo(exit);
    assertThat(exit == 0 || line.contains("--json") ? ran.out() : ran.err()).contains(words);
  }

  @Test
  void runningOutOfMemoryGetsARemedyAndOnlyVerboseShowsATrace() {
    RuntimeException wrapped =
        new IllegalStateException("Job aborted", new OutOfMemoryError("Java heap space"));
    for (String flag : new String[] {"", "--verbose"}) {
      Ran ran =
          Ran.on(
              invocation -> {
                throw wrapped;
              },
              SOLVE_BLOCKS + flag,
              folder);
      assertThat(ran.exit()).isEqualTo(1);
      assertThat(ran.err()).contains("Out of memory", "--driver-memory");
      assertThat(ran.err().contains("\tat ")).isEqualTo(!flag.isEmpty());
    }
  }

  @Test
  void flagsWinOverAJobFileAndASummaryRepeatsItsRun() {
    Path first = folder.resolve("the first");
    String job =
        file(
            folder,
            "job.conf",
            "\uFEFF# nightly\r\ncost = %s\r\nlinks: 3\r\n--t 1.25 \r\nnormalize\r\noverwrite = true\r\noutput = \"%s\"\r\n"
                .formatted(BLOCKS, first));
    JsonNode summary = cli("solve --config ? --lambda 12 --overwrite=false --json", job).json();
    assertThat(summary.get("options").toString())
        .contains(
            "\"t\":\"1.25\"",
            "\"lambda\":\"12\"",
            "\"normalize\":\"true\"",
            "\"overwrite\":\"false\"")
        .doesNotContain("links");
    JsonNode again =
        cli(
                "solve --json --config ? --output ?",
                first.resolve("summary.json"),
                folder.resolve("second"))
            .json();
    assertThat(again.get("expected_cost").asDouble())
        .isPositive()
        .isEqualTo(summary.get("expected_cost").asDouble());
    assertThat(cli("solve --config ?", file(folder, "typo.conf", "lamda = 1")).err())
        .contains("no option 'lamda'. Did you mean 'lambda'?");
  }

  @Test
  void theReadersFlagsReachThem() throws IOException {
    Path table = folder.resolve("table.txt");
    Files.write(
        table,
        "shop\tstock\tx\tage\nZürich\t1,500\t0\t9\nBern\t0,500\t1\t1\n".getBytes("windows-1252"));
    Path output = folder.resolve("out");
    Ran ran =
        cli(
            "solve --source ? --target ? --output ? --id-column shop --weight-column stock --features x"
                + " --encoding windows-1252 --separator tab --decimal , --header --tempered-weights --t 0 --lambda 1",
            table,
            table,
            output);
    assertThat(ran.exit()).as(ran.err()).isZero();
    assertThat(parquet(output.resolve("sources")).first().mkString(" ")).startsWith("Zürich 2.25 ");
    assertThat(parquet(output.resolve("plan")).collectAsList())
        .allMatch(link -> link.getDouble(4) <= 1);
  }

  /** The numbers are those of POT's sinkhorn_unbalanced. */
  @Test
  void unequalTotalsReachTheSolver() {
    String costs = file(folder, "costs.csv", "0,1\n1,0\n");
    JsonNode relaxed =
        cli(
                "solve --cost ? --t 1 --lambda 1 --relax-source 1 --relax-target 1 --json --output ?",
                costs,
                folder.resolve("a"))
            .json();
    assertThat(relaxed.get("total_mass").asDouble())
        .isCloseTo(2 * (0.32205361 + 0.1184769), within(1e-5));
    assertThat(relaxed.get("cost_lower_bound").isNull()).isTrue();
    String room = file(folder, "room.csv", "id,weight\n0,0.3\n1,0.4\n");
    assertThat(
            cli(
                    "solve --cost ? --target ? --target-capacity --output ?",
                    costs,
                    room,
                    folder.resolve("b"))
                .exit())
        .isEqualTo(3);
  }

  @Test
  void aStoredResultIsVerifiedAndApplied() throws IOException {
    Path result = folder.resolve("a [result]");
    cli("solve " + PLACES + " --output ? --checkpoint ?", result, folder.resolve("saved"));
    assertThat(cli("verify ?", result).exit()).isZero();

    Path carried = folder.resolve("carried");
    assertThat(
            cli("apply ? --source ? --amounts weight --output ?", result, DEPOTS, carried).exit())
        .isZero();
    assertThat(parquet(carried).collectAsList())
        .hasSize(50)
        .allSatisfy(
            shop -> assertThat(shop.getDouble(2)).isCloseTo(shop.getDouble(1), within(0.02)));
    assertThat(cli("apply ? --top-k 1", result).out())
        .containsPattern("Riga +1 +(Tallinn|Vilnius|Helsinki)");
    assertThat(cli("apply ? --target ?", result, SHOPS).out()).contains("--averages lat,lon");
    assertThat(cli("apply ? --top-k 1 --output ? --overwrite", result, result).err())
        .contains("is the input");
    assertThat(cli("apply ?", result).exit()).isEqualTo(2);

    Files.delete(result.resolve("plan/part-00000.parquet"));
    assertThat(cli("verify ?", result).exit()).isEqualTo(1);
  }

  @Test
  void sweepDistanceAndConvertPrintTheirResults() {
    assertThat(cli("sweep --cost ? --lambda 20,400", BLOCKS).out())
        .containsPattern("1.5 +20 +sinkhorn +converged +\\d+")
        .containsPattern("1.5 +400 +sinkhorn +infeasible +-");
    assertThat(cli("distance --source ? --target ?", SHOPS, SHOPS).out())
        .contains("Distance 0 at t = 1.5");
    assertThat(cli("convert " + PLACES + " --output ?", folder).out())
        .contains("20 sources and 50 targets");
    assertThat(cli("convert " + PLACES).exit()).isEqualTo(2);
  }

  @Test
  void aControlCharacterInAnIdDoesNotReachTheTerminal() {
    String costs = file(folder, "costs.csv", "source,target,cost\na\033[2Jb,x,1\na\033[2Jb,x,2\n");
    Ran ran = cli("solve --cost ? --output ?", costs, folder.resolve("out"));
    assertThat(ran.err()).contains("[2Jb").doesNotContain("\033");
  }

  @Test
  void theManualNamesEveryCommandAndOption() throws IOException {
    String manual = Files.readString(Path.of("../docs/command-line.md"));
    assertThat(Command.values()).allMatch(command -> manual.contains("tempered-ot " + command));
    assertThat(Option.values()).allMatch(option -> manual.matches("(?s).*`" + option + "[ `].*"));
  }
}
