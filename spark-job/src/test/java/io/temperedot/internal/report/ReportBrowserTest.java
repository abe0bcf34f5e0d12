package io.temperedot.internal.report;

import static io.temperedot.Samples.file;
import static io.temperedot.Samples.parquet;
import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.internal.cli.Ran;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Opens each kind of page in Chromium. Every id in them would run, were it taken as markup. */
class ReportBrowserTest {
  private static final String HOSTILE = "</script><script>alert(1)</script><img src=x>";
  private static final String LISTED = "#rows tbody td:first-child";

  private static Browser browser;
  @TempDir Path folder;

  @BeforeAll
  static void start() {
    browser = new Browser();
  }

  @AfterAll
  static void stop() {
    if (browser != null) {
      browser.close();
    }
  }

  @Test
  void theBrowserNoticesErrorsAndRequests() {
    browser.open(
        Path.of(file(folder, "bad.html", "<img src=absent.png><script>absent()</script>")));
    assertThat(browser.faults())
        .anyMatch(fault -> fault.matches("requested .*absent.png"))
        .anyMatch(fault -> fault.contains("absent is not defined"));
  }

  @Test
  void placesGetAMapWhoseArcsCrossTheDateLine() {
    String header = "id,lat,lon\n";
    String west = file(folder, "west.csv", header + HOSTILE + ",-36.8,174.8\nTokyo,35.7,139.7\n");
    String east = file(folder, "east.csv", header + "Apia,-13.8,-171.8\nSeattle,47.6,-122.3\n");
    open("solve --source ? --target ? --metric haversine --solver simplex", west, east);
    assertThat(browser.texts("#picture .credit").get(0)).contains("Natural Earth");
    assertThat(browser.number("document.querySelector('.land').getTotalLength()"))
        .isGreaterThan(5000);
    assertThat(browser.texts("#picture circle.point")).hasSize(4);
    // Each arc runs east in one piece, and the one from Tokyo bows north of both its ends.
    String arcs = "[...document.querySelectorAll('#picture path.link')]";
    assertThat(
            browser.number(
                arcs
                    + ".filter(a => a.getAttribute('d').lastIndexOf('M') == 0 && a.getPointAtLength(0).x < a.getPointAtLength(1e5).x).length"))
        .isEqualTo(2);
    assertThat(
            browser.number(
                "Math.max(..."
                    + arcs
                    + ".map(a => Math.min(a.getPointAtLength(0).y, a.getPointAtLength(1e5).y) - a.getBBox().y))"))
        .isGreaterThan(3);
    assertThat(browser.hover("#picture circle.source")).startsWith(HOSTILE).contains("To Apia");
    browser.find("#picture .zoom button").click();
    assertThat(browser.find("#picture .world").getDomAttribute("transform")).endsWith("scale(2)");
    checkPage();
  }

  @ParameterizedTest
  @CsvSource({"x, x (the bars", "'x,y', y", "'x,y,z', component 2"})
  void pointsGetBothCloudsAndTheirLinks(String features, String axis) {
    open("solve --source ? --target ? --links 2 --features " + features, points(50), points(20));
    assertThat(browser.texts("#picture circle.source")).hasSize(50);
    assertThat(browser.texts("#picture circle.target")).hasSize(20);
    assertThat(browser.texts("#picture path.link"))
        .hasSize((int) parquet(output().resolve("plan")).count());
    assertThat(browser.texts("#picture .axis > text")).anyMatch(name -> name.startsWith(axis));
    assertThat(browser.hover("#picture circle.target"))
        .startsWith(HOSTILE)
        .contains("receives 0.05");
    assertThat(browser.hover("#savings .bar")).startsWith(HOSTILE).contains("saves up to");
    browser.find("#picture .choice button:last-child").click();
    assertThat(browser.texts("#picture circle[style*=rgb]")).hasSize(20);
    checkPage();
  }

  @Test
  void aMatchingShowsItsCostsItsUnmatchedItsTargetsAndItsBalance() {
    open("match --source ? --target ? --target-max 2 --unmatched fewest", points(15), points(6));
    assertThat(browser.texts("#unmatched bdi")).hasSize(3);
    assertThat(browser.texts("#picture circle.short")).hasSize(3);
    assertThat(browser.hover("#unmatched bdi")).startsWith(HOSTILE).contains("Unmatched: 1");
    assertThat(browser.texts("#fill text.soft")).hasSize(6).containsOnly("2 of 2");
    assertThat(browser.hover("#costs .bar")).contains("pair");
    assertThat(browser.texts("#balance .dot.after")).hasSize(3);
    assertThat(browser.hover("#balance .dot.after"))
        .containsPattern("^[xyz]\nAll rows: .*\nMatched rows");
    checkPage();
  }

  @Test
  void clustersAreColouredAndABarycenterLiesAmongItsSets() {
    open("cluster --source ? --clusters 3", points(30));
    assertThat(
            browser.number(
                "new Set([...document.querySelectorAll('#picture circle.source')].map(dot => getComputedStyle(dot).fill)).size"))
        .isEqualTo(3);
    assertThat(browser.hover("#picture circle.source")).startsWith(HOSTILE).contains("In cluster");
    assertThat(browser.texts("#sizes > p")).contains("Each has the size 10.");
    checkPage();

    open(
        "barycenter --source ? --across g --points 2",
        file(folder, "sets.csv", "g,x\n<img>,0\n<img>,1\nb,4\nb,9\n"));
    assertThat(browser.texts("#picture path.curve")).hasSize(3);
    assertThat(browser.texts("#picture .controls span").toString())
        .contains("<img>", "The barycenter");
    checkPage();
  }

  @Test
  void costsWithoutCoordinatesGetADiagramAndSoDoWhatIsMadeFromThem() throws IOException {
    String costs =
        file(
            folder,
            "costs.csv",
            "source,target,cost\n%s,x,1\n%<s,y,5\nb,x,2\nb,y,3\n".formatted(HOSTILE));
    open("match --cost ?", costs);
    Path result = Files.move(output(), folder.resolve("pairs"));
    assertThat(browser.texts("#picture path.link")).hasSize(2);
    assertThat(browser.hover("#matrix .dot"))
        .containsAnyOf(HOSTILE + " → x\nCost 1", "b → y\nCost 3");
    checkPage();

    open("round ?", result);
    assertThat(browser.hover("#picture circle.source")).startsWith(HOSTILE);
    checkPage();
    open("apply ? --top-k 1", result);
    assertThat(browser.texts(LISTED)).hasSize(2);
    assertThat(browser.hover("#figure .bar")).isEqualTo("b / 1 / y\ncost: 3");
    checkPage();
    open("convert --cost ?", costs);
    assertThat(browser.texts(LISTED)).containsExactly("source", "source", "target", "target");
    assertThat(browser.hover("#figure .bar")).contains(HOSTILE, "weight: 0.5");
    checkPage();
  }

  @ParameterizedTest
  @CsvSource({"match, Total cost", "distance --solver simplex, Distance"})
  void groupsGetATableThatSortsWithFailuresFirst(String command, String figure) {
    String sources = file(folder, "s.csv", "g,x\n<script>,0\nb,0\nc,0\nd,0\n");
    String targets = file(folder, "t.csv", "g,x\n<script>,2\nb,3\nd,1\n");
    open(command + " --source ? --target ? --by g --failed-groups skip", sources, targets);
    assertThat(browser.texts(LISTED)).containsExactly("c", "<script>", "b", "d");
    assertThat(browser.texts("tr.failed").get(0)).contains("infeasible", "It has no targets");
    String heading =
        "#rows th:nth-child(%d) button".formatted(1 + browser.texts("#rows th").indexOf(figure));
    browser.find(heading).click();
    assertThat(browser.texts(LISTED)).containsExactly("c", "d", "<script>", "b");
    browser.find(heading).click();
    assertThat(browser.texts(LISTED)).containsExactly("c", "b", "<script>", "d");
    assertThat(browser.hover("#figure .bar")).isEqualTo("b\n" + figure + ": 9");
    checkPage();
  }

  @Test
  void aLargePlanSaysWhatIsASample() {
    Space earth = new Space(List.of(), true, false);
    Sketched large =
        new Sketched(100_000, k -> HOSTILE, k -> new double[] {k % 139 - 69, k % 359 - 179}, earth);
    browser.open(Path.of(file(folder, "large.html", large.page(1))));
    assertThat(browser.texts("#picture > p").get(0))
        .contains("The heaviest 2,000 of the 100,000 links", "The dots are a sample");
    assertThat(browser.texts("#costs > p").get(0)).contains("estimated from a sample");
    assertThat(browser.number("document.querySelectorAll('#picture path.link').length"))
        .isEqualTo(2000);
    assertThat(browser.hover("#savings .bar")).startsWith("</script");
    checkPage();
  }

  /** The page is sound at both widths: it logs and loads nothing, and stays within the window. */
  private static void checkPage() {
    for (int width : new int[] {1280, 380}) {
      browser.resize(width);
      assertThat(browser.number("document.documentElement.scrollWidth")).isLessThanOrEqualTo(width);
      assertThat(browser.number("document.querySelector('svg').width.baseVal.value"))
          .isBetween(width / 3.0, (double) width);
      assertThat(browser.number("document.querySelectorAll('script, img').length")).isEqualTo(4);
      assertThat(browser.number("document.querySelector('main').innerHTML.search(/NaN|undefined/)"))
          .isNegative();
    }
    assertThat(browser.faults()).isEmpty();
  }

  private void open(String command, Object... values) {
    Object[] words = Arrays.copyOf(values, values.length + 1);
    words[values.length] = output();
    Ran ran = Ran.cli(command + " --overwrite --output ?", words);
    assertThat(ran.exit()).as(ran.err()).isZero();
    browser.open(Path.of(ran.out().replaceFirst("(?s).*\n  Report +([^\n]*).*", "$1")));
  }

  private Path output() {
    return folder.resolve("out");
  }

  private String points(int count) {
    Random random = new Random(count);
    return file(
        folder,
        count + ".csv",
        IntStream.range(0, count)
            .mapToObj(
                k ->
                    HOSTILE
                        + k
                        + ","
                        + random.nextFloat()
                        + ","
                        + random.nextFloat()
                        + ","
                        + random.nextFloat())
            .collect(Collectors.joining("\n", "id,x,y,z\n", "\n")));
  }
}
