package io.temperedot.internal.read;

import static io.temperedot.internal.read.Given.itself;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.internal.read.input.Origin;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;

/** Workbooks that openpyxl wrote, and one as bare as the format allows. */
class WorkbookTest extends WithStock {
  private static final String BOOK = "src/test/resources/tables/book.xlsx";

  private static Origin sheet(String name) {
    return new Origin.Stored(BOOK + "#" + name);
  }

  @Test
  void theFirstVisibleSheetIsReadWhateverIsSaidOfCsv() {
    Found found =
        itself(new Origin.Stored(BOOK))
            .columns(null, null, "x", "opened")
            .separator(';')
            .decimal(',')
            .encoding("GBK")
            .read();
    assertThat(found.sourceRows())
        .containsExactly(
            List.of("Zürich, \"old\"", 40.0, 1.234, 31.0), List.of("02139", 60.0, 1e-7, 2.75));
    assertThat(found.notes()).contains("(first sheet)");
  }

  @Test
  void aNamedSheetIsAnEdgeListOrAMatrix() {
    assertThat(Given.cost(sheet("edge list")).read().pairs())
        .isEqualTo(Map.of("1>x", 2.5, "2>x", 3.0));
    Found tableau = Given.cost(sheet("Tableau")).read();
    assertThat(tableau.costs()).isEqualTo(new double[][] {{4, 6}, {7, 3}});
    assertThat(tableau.targetWeights()).containsExactly(45, 25);
  }

  @Test
  void numbersThatAreStoredAsTextAreReadAsInCsv() {
    assertThat(itself(sheet("Text")).columns(null, null, "x").read().points().sources())
        .isEqualTo(new double[][] {{1250.5}, {2}});
    itself(sheet("Text")).isRefused("row 3", "'y'", "one way");
  }

  @Test
  void faultsNameTheirPlace() throws IOException {
    itself(sheet("Faults")).isRefused("book.xlsx#Faults, row 5", "'x'", "'#DIV/0!'");
    itself(sheet("Formulas")).isRefused("cell B2", "formula");
    itself(sheet("Absent")).isRefused("#Absent", "'Tableau'");
    itself(sheet("Empty")).isRefused("is empty");
    itself(stock.file(Arrays.copyOf(Files.readAllBytes(Path.of(BOOK)), 2000))).isRefused("damaged");
  }

  @Test
  void aLongSheetWithoutStylesGivesTheValuesOfItsFormulas() throws IOException {
    String rows =
        IntStream.range(0, 1500)
            .mapToObj(k -> "<row><c><f>1+1</f><v>%d.5</v></c></row>".formatted(k))
            .collect(Collectors.joining());
    Map<String, String> parts =
        Map.of(
            "[Content_Types].xml", "<Types/>",
            "xl/workbook.xml",
                "<workbook xmlns:r='http://schemas.openxmlformats.org/officeDocument/2006/relationships'><sheets><sheet name='A' r:id='a'/></sheets></workbook>",
            "xl/_rels/workbook.xml.rels",
                "<Relationships><Relationship Id='a' Target='a.xml'/></Relationships>",
            "xl/a.xml", "<worksheet><sheetData>" + rows + "</sheetData></worksheet>");
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, String> part : parts.entrySet()) {
        zip.putNextEntry(new ZipEntry(part.getKey()));
        zip.write(part.getValue().getBytes(UTF_8));
      }
    }
    assertThat(itself(stock.file(bytes.toByteArray())).read().points().sources())
        .isEqualTo(
            IntStream.range(0, 1500)
                .mapToObj(k -> new double[] {k + 0.5})
                .toArray(double[][]::new));
  }
}
