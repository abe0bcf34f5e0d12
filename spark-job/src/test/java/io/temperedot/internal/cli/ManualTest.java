package io.temperedot.internal.cli;

import static io.temperedot.Samples.file;
import static io.temperedot.Samples.json;
import static io.temperedot.Samples.parquet;
import static io.temperedot.internal.cli.Ran.cli;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.LocalSpark;
import io.temperedot.Tools;
import io.temperedot.internal.option.Command;
import io.temperedot.process.Run;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Follows the README and the manual as a reader would, page after page and in one folder. Our own
 * commands run in this JVM, and {@code FreshCloneIT} runs the README's first through the script.
 */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ManualTest {
  private static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```(\\w*)\n(.*?)^```$");
  private static final Pattern OURS = Pattern.compile("(submit-scripts/)?tempered-ot (.*)");
  private static final List<String> FOLLOWED =
      List.of(
          "README",
          "start",
          "recipes/supply",
          "recipes/whole-customers",
          "recipes/reviewers",
          "recipes/offers",
          "recipes/study",
          "recipes/territories",
          "recipes/drift",
          "recipes/labels",
          "recipes/fair-scores",
          "recipes/blocks",
          "choosing",
          "matching",
          "centres",
          "budgets",
          "drift",
          "report",
          "command-line",
          "formats",
          "architecture");

  /** {@code JavaManualTest} and {@code python/tests} run these. */
  private static final List<String> RUN_ELSEWHERE = List.of("java-api", "python");

  /** What each of our commands printed, so that one which stands twice runs once. */
  private static final Map<List<String>, String> PRINTED = new HashMap<>();

  @TempDir static Path folder;
  private static Path python;

  static List<String> followed() {
    return FOLLOWED;
  }

  @Order(1)
  @ParameterizedTest
  @MethodSource("followed")
  void everyCommandAndSnippetRuns(String page) throws Exception {
    assertThat(text(page)).as("code outside a fence").doesNotContainPattern("\n\n {4}\\S");
    String printed = "";
    for (MatchResult block : blocks(page)) {
      String code = block.group(2);
      switch (block.group(1)) {
        case "sh" -> printed = shell(code);
        case "python" -> python(page, code);
        case "sql" -> LocalSpark.session().sql(placed(code));
        case "csv" -> table(code);
        case "text" ->
            assertThat(code)
                .isIn(printed.replace(folder + "/", "").replace(ROOT + "/", ""), synopsis());
        default -> throw new AssertionError("Nothing runs this block:\n" + block.group());
      }
    }
  }

  @Order(2)
  @Test
  void theExamplesOfHelpRun() throws Exception {
    for (Command command : Command.values()) {
      List<String> examples =
          lines(Manual.of(command.toString()).body())
              .filter(line -> OURS.matcher(line).matches())
              .toList();
      assertThat(examples).isNotEmpty();
      for (String example : examples) {
        // The manual may have written that folder with other options.
        shell(example + (example.contains("--output") ? " --overwrite" : ""));
      }
    }
  }

  /** The totals are SciPy's. */
  @Order(3)
  @ParameterizedTest
  @CsvSource({
    "depots, 68, 2771097.9176152335",
    "controls, 6, 2.3792689122594854",
    "reviews, 12, 88",
    "regions, 15, 565.5823939897889"
  })
  void aRecipeGaveTheOptimum(String output, long links, double total) {
    JsonNode summary = json(folder.resolve("out/" + output + "/summary.json"));
    assertThat(summary.path("nonzeros").asLong()).isEqualTo(links);
    assertThat(summary.path("total_cost").asDouble()).isCloseTo(total, within(1e-9 * total));
  }

  @Order(3)
  @Test
  void theBlocksFromSqlHoldTheirCosts() {
    Path output = folder.resolve("from-sql");
    cli("solve --solver simplex --cost ? --output ?", folder.resolve("out/sql-costs"), output);
    assertThat(parquet(output.resolve("plan")).collectAsList())
        .isNotEmpty()
        .allMatch(link -> link.getDouble(4) == Math.abs(link.getLong(0) - link.getLong(1)));
  }

  /** These need a cluster or many minutes, so they are run outside {@code mvn verify}. */
  @Test
  void theOtherPagesCommandsParseAndNameScriptsThatExist() throws Exception {
    List<String> commands = new ArrayList<>();
    for (String page : pages()) {
      if (!FOLLOWED.contains(page) && !RUN_ELSEWHERE.contains(page)) {
        assertThat(page).as("a recipe that no test runs").doesNotStartWith("recipes/");
        blocks(page).stream()
            .filter(block -> block.group(1).equals("sh"))
            .forEach(block -> lines(block.group(2)).forEach(commands::add));
      }
    }
    assertThat(commands).isNotEmpty();
    new Run(ROOT, Map.of(), "bash", "-n", "-c", String.join("\n", commands)).exits(0);
    for (String command : commands) {
      String program = command.split(" ")[0];
      if (program.matches("[\\w-]+/.*")) {
        assertThat(ROOT.resolve(program)).isExecutable();
      }
      if (OURS.matcher(command).matches()) {
        PrintStream unread = new PrintStream(OutputStream.nullOutputStream());
        Syntax.parse(arguments(command).toArray(String[]::new), unread)
            .ifPresent(parsed -> parsed.options().checkFor(parsed.command()));
      }
    }
  }

  @Test
  void everyLinkLeadsSomewhereAndTheReadmeListsEveryPage() throws IOException {
    for (String page : pages()) {
      assertThat(page.equals("README") || text("README").contains("(docs/" + page + ".md)"))
          .as(page)
          .isTrue();
      for (MatchResult link :
          Pattern.compile("]\\((?!http)([^)#]*)#?([^)]*)\\)")
              .matcher(text(page))
              .results()
              .toList()) {
        Path target =
            link.group(1).isEmpty() ? path(page) : path(page).resolveSibling(link.group(1));
        assertThat(target).as("%s in %s", link.group(), page).exists();
        if (!link.group(2).isEmpty()) {
          assertThat(anchors(target)).as("%s in %s", link.group(), page).contains(link.group(2));
        }
      }
    }
  }

  /** Runs each line, and returns what they printed. */
  private static String shell(String code) throws Exception {
    StringBuilder printed = new StringBuilder();
    for (String line : lines(code).toList()) {
      String[] redirected = placed(line).split(" > (?=\\S+\\.json$)");
      if (OURS.matcher(line).matches() && redirected.length > 1) {
        Files.writeString(Path.of(redirected[1]), ours(arguments(redirected[0])));
      } else if (OURS.matcher(line).matches()) {
        String[] piped = placed(line).split(" \\| head -n ");
        int most = piped.length > 1 ? Integer.parseInt(piped[1]) : Integer.MAX_VALUE;
        ours(arguments(piped[0]))
            .lines()
            .limit(most)
            .forEach(each -> printed.append(each).append('\n'));
      } else if (!line.equals("mvn verify")) { // That is what runs this test.
        Files.createDirectories(folder.resolve("out"));
        printed.append(bash(placed(line)));
      }
    }
    return printed.toString();
  }

  private static String ours(List<String> words) {
    return PRINTED.computeIfAbsent(
        words.stream().filter(word -> !word.equals("--overwrite")).toList(),
        key -> {
          Ran ran = cli("? ".repeat(words.size()), words.toArray());
          assertThat(ran.exit()).as("%s%n%s", words, ran.err()).isZero();
          assertThat(ran.err()).as("%s", words).doesNotContain("WARNING");
          return ran.out();
        });
  }

  /** The words from our command on, as the script passes them. */
  private static List<String> arguments(String line) throws Exception {
    String split =
        "source submit-scripts/lib/settings.sh; split_arguments %s%nprintf '%%s\\0' \"${job[@]}\""
            .formatted(OURS.matcher(line).replaceFirst("$2"));
    return List.of(new Run(ROOT, Map.of(), "bash", "-c", split).exits(0).out().split("\0"));
  }

  private static String bash(String line) throws Exception {
    Map<String, Path> environment =
        line.startsWith("python ") ? Map.of("PYTHON", python(), "DATA", images()) : Map.of();
    return new Run(
            folder, environment, "bash", "-ec", line.replaceFirst("^python ", "\"\\$PYTHON\" "))
        .exits(0)
        .out();
  }

  /** The study's snippets need the wheel, and {@code python/tests} runs them. */
  private static void python(String page, String code) throws Exception {
    if (!page.equals("recipes/study")) {
      new Run(folder, Map.of(), python(), "-c", code).exits(0);
    }
  }

  /** A Python with NumPy and pyarrow, in an environment that is made on first use. */
  private static Path python() throws Exception {
    if (python == null) {
      Path home = ROOT.resolve(".cache/manual");
      String prepare =
          "\"$0/bin/python\" -c 'import numpy, pyarrow' || { python3 -m venv \"$0\" &&"
              + " \"$0/bin/pip\" install --quiet --no-compile numpy pyarrow; }";
      Tools.require(new Run(ROOT, Map.of(), "bash", "-c", prepare, home).finish() == 0, "pyarrow");
      python = home.resolve("bin/python");
    }
    return python;
  }

  /** Files of Fashion-MNIST's form, with twelve made-up images in each part. */
  private static Path images() throws IOException {
    for (String part : List.of("train", "t10k")) {
      for (int size : new int[] {28 * 28, 1}) {
        String name = part + (size == 1 ? "-labels-idx1" : "-images-idx3") + "-ubyte.gz";
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(folder.resolve(name)))) {
          out.write(new byte[size == 1 ? 8 : 16]);
          for (int k = 0; k < 12 * size; k++) {
            out.write(k / size);
          }
        }
      }
    }
    return folder;
  }

  /** The manual's tables are two places, two forms of the same costs, and a tableau. */
  private static void table(String csv) {
    String table = file(folder, "table.csv", csv);
    if (csv.contains("lat")) {
      assertThat(cli("distance --source ? --target ? --metric haversine", table, table).out())
          .startsWith("Distance 0 ");
    } else if (csv.contains("Supply")) {
      Ran ran =
          cli(
              "solve --cost ? --solver simplex --json --overwrite --output ?",
              table,
              folder.resolve("tableau"));
      assertThat(ran.json().path("total_cost").asDouble())
          .isEqualTo(20 * 4 + 10 * 6 + 15 * 3 + 25 * 5);
    } else {
      Ran ran = cli("match --cost ? --json", table);
      assertThat(ran.json().path("total_cost").asDouble()).isEqualTo(12.5 + 8);
    }
  }

  private static String synopsis() {
    return cli("--help").out().replaceFirst("(?s).*\nUsage: ([^\n]*\n).*", "$1");
  }

  /** The same code, with its paths made absolute. */
  private static String placed(String code) {
    return code.replaceAll("(?<=[ '])out/", folder + "/out/")
        .replaceAll("(?<=[ '])examples/", ROOT + "/examples/");
  }

  private static Stream<String> lines(String code) {
    return code.replace("\\\n", " ").lines().map(String::strip).filter(line -> !line.isEmpty());
  }

  private static List<String> anchors(Path page) throws IOException {
    return Files.readAllLines(page).stream()
        .filter(line -> line.matches("#+ .*"))
        .map(line -> line.replaceAll("^#+ |[^\\p{L}\\p{N} -]", "").replace(' ', '-'))
        .map(anchor -> anchor.toLowerCase(Locale.ROOT))
        .toList();
  }

  private static List<String> pages() throws IOException {
    Path docs = ROOT.resolve("docs");
    try (Stream<Path> files = Files.walk(docs)) {
      return Stream.concat(
              Stream.of("README.md"), files.map(file -> docs.relativize(file).toString()))
          .filter(name -> name.endsWith(".md"))
          .map(name -> name.replace(".md", ""))
          .toList();
    }
  }

  private static List<MatchResult> blocks(String page) throws IOException {
    return BLOCK.matcher(text(page)).results().toList();
  }

  private static String text(String page) throws IOException {
    return Files.readString(path(page));
  }

  private static Path path(String page) {
    return ROOT.resolve((page.equals("README") ? "" : "docs/") + page + ".md");
  }
}
