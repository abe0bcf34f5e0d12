package io.temperedot.internal.cli;

import static io.temperedot.internal.cli.Ran.cli;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.LocalSpark;
import io.temperedot.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Warnings, {@code --strict}, {@code --format csv} and conditions, as the command line shows them.
 */
class WarningsAndCsvTest {
  @TempDir Path folder;

  @Test
  void aWarningStandsOutEverywhereAndEndsAStrictRun() throws IOException {
    String table = Samples.file(folder, "t.csv", "id,x,zip,demand\na,1,94110,1\nb,2,10001,2\n");
    Path out = folder.resolve("out");
    String solve = "solve --source ? --target ? --links 1 --output ? --overwrite ";
    Ran warned = cli(solve, table, table, out);
    assertThat(warned.exit()).isZero();
    assertThat(warned.err()).contains("WARNING: The column 'zip'", "WARNING: The column 'demand'");
    assertThat(Samples.json(out.resolve("summary.json")).get("warnings")).hasSize(2);
    assertThat(Files.readString(out.resolve("report.html")))
        .contains("<ul id=\"warnings\"><li>The column 'zip'");

    Ran strict = cli(solve + "--strict --json", table, table, out);
    assertThat(strict.exit()).isEqualTo(2);
    assertThat(strict.json().get("warnings")).hasSize(2);
    assertThat(strict.json().get("message").asText()).contains("--strict", "'zip'");
    assertThat(out.resolve("_FAILED.json")).exists();

    Ran settled = cli(solve + "--strict --json --features x", table, table, out);
    assertThat(settled.exit()).isZero();
    assertThat(settled.json().required("warnings")).isEmpty();
  }

  @Test
  void planCsvHoldsThePlanAndNoFormula() throws IOException {
    String edges = "source,target,cost\n=1+1,@x,-2\n\"Zürich, \"\"HB\"\"\",-y,3\n'=1+1,007,4\n";
    Path out = folder.resolve("out");
    assertThat(
            cli(
                    "solve --cost ? --t 1 --lambda 1 --format csv --output ?",
                    Samples.file(folder, "e.csv", edges),
                    out)
                .exit())
        .isZero();
    assertThat(Files.readString(out.resolve("plan.csv")))
        .startsWith("\uFEFFsource,target,mass,tempered_mass,cost\r\n");
    Dataset<Row> read =
        LocalSpark.session()
            .read()
            .option("header", true)
            .option("escape", "\"")
            .csv(out + "/plan.csv");
    assertThat(
            read.selectExpr("concat_ws(' ', source, target, round(double(mass) * 3, 5), cost)")
                .collectAsList())
        .map(row -> row.getString(0))
        .containsExactlyInAnyOrder(
            "'=1+1 '@x 1.0 -2.0", "Zürich, \"HB\" '-y 1.0 3.0", "''=1+1 007 1.0 4.0");
    assertThat(cli("verify ?", out).exit()).isZero();
  }

  @Test
  void applyFindsTheIdsThatSolveFoundInTheRowsThatItChose() {
    String people =
        Samples.file(
            folder, "p.csv", "customer_id,treated,x,spend\n7,1,0,10\n3,1,9,20\n5,0,8,0\n4,0,1,0\n");
    Path out = folder.resolve("out");
    assertThat(
            cli(
                    "solve --source ? --source-where treated=1 --target ? --target-where treated=0 --features x --t 1 --lambda 1 --output ?",
                    people,
                    people,
                    out)
                .exit())
        .isZero();
    JsonNode preview =
        cli("apply ? --source ? --source-where treated=1 --labels spend --json", out, people)
            .json()
            .get("preview");
    assertThat(preview)
        .map(row -> row.get("id").asText() + " " + row.get("spend"))
        .containsExactly("4 10", "5 20");
    assertThat(cli("apply ? --top-k 1 --target-where x=1", out).err())
        .contains("--target-where needs --target");
  }
}
