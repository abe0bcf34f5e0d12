package io.temperedot.internal.read;

import static io.temperedot.internal.read.Given.itself;
import static io.temperedot.internal.read.Stock.row;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.temperedot.LocalSpark;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.input.Inputs;
import io.temperedot.internal.read.input.KeyedTable;
import io.temperedot.internal.read.input.Origin;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class CsvTest extends WithStock {
  @ParameterizedTest
  @EnumSource
  void everyReaderGivesTheCleanFilesResult(Saved saved) {
    Function<String, Origin> file = clean -> stock.file(saved.bytes(clean));
    Origin points = file.apply("id,weight,x\nZürich,1250.5,-0.25\n007,2000,3\n");
    assertThat(Given.points(points, points).read().sourceRows())
        .containsExactly(List.of("Zürich", 1250.5, -0.25), List.of("007", 2000.0, 3.0));

    Found bare =
        Given.cost(file.apply("1250.5,2\n0.25,2000\n"))
            .source(file.apply("id,weight\nZürich,1250.5\n007,2000\n"))
            .read();
    assertThat(bare.costs()).isEqualTo(new double[][] {{1250.5, 2}, {0.25, 2000}});
    assertThat(bare.sourceRows())
        .containsExactly(List.of("Zürich", 1250.5), List.of("007", 2000.0));

    for (String costs :
        List.of(
            "source,target,cost\nZürich,x,1250.5\n007,x,2000\n",
            "from/to,x,y\nZürich,1250.5,inf\n007,2000,inf\n")) {
      assertThat(Given.cost(file.apply(costs)).read().pairs())
          .isEqualTo(Map.of("Zürich>x", 1250.5, "007>x", 2000.0));
    }
  }

  @Test
  void anAmbiguousNumberNeedsTheOption() {
    for (String text : List.of("id;x\na;1.234\nb;800", "id,x\n1.5,\"1,234\"\n2.5,800")) {
      Origin table = stock.csv(text);
      boolean point = text.contains("1.234");
      itself(table).isRefused("line 2", "1.234", "1234", "--decimal");
      assertThat(x(itself(table).decimal('.'))).containsExactly(point ? 1.234 : 1234, 800);
      assertThat(x(itself(table).decimal(','))).containsExactly(point ? 1234 : 1.234, 800);
    }
    assertThat(x(itself(stock.csv("id,x\na,1.234")))).containsExactly(1.234);
    itself(stock.csv("id;x\na;1.5\nb;2,5")).isRefused("line 3", "'2,5'", "--decimal");
  }

  @Test
  void otherEncodingsNeedTheOption() {
    Map.of("windows-1251", "Москва", "GBK", "北京上海", "Shift_JIS", "東京都")
        .forEach(
            (encoding, id) -> {
              Origin table =
                  stock.file(("id,x\n" + id + ",1\n").getBytes(Charset.forName(encoding)));
              itself(table).isRefused("--encoding");
              assertThat(itself(table).encoding(encoding).read().sources()).containsExactly(id);
            });
    byte[] mixed = "id,x\nGenève,1\nZ?rich,2\n".getBytes(UTF_8);
    mixed[16] = (byte) 0xfc;
    itself(stock.file(mixed)).isRefused("line 3", "UTF-8");
    itself(stock.csv("x\n1")).encoding("klingon").isRefused("--encoding klingon");
  }

  @Test
  void otherSeparatorsAndFilesWithoutAHeaderAreRead() {
    assertThat(x(itself(stock.csv("id:x\na:1")).separator(':'))).containsExactly(1);
    assertThat(Given.cost(stock.csv("# costs\n1.0e+00 2.5e+00\n3.0e+00 4.0e+00\n")).read().costs())
        .isEqualTo(new double[][] {{1, 2.5}, {3, 4}});
    Found found =
        Given.cost(stock.csv("a,x,1\nb,x,2"))
            .source(stock.csv("b,0.5\na,1.5"))
            .target(stock.csv("id,weight\nx,2"))
            .header(false)
            .read();
    assertThat(found.pairs()).isEqualTo(Map.of("a>x", 1.0, "b>x", 2.0));
    assertThat(found.sourceWeights()).containsExactly(0.5, 1.5);
    assertThat(found.targetWeights()).containsExactly(2);
  }

  @Test
  void quotesKeepWhatTheyHold() {
    Origin table = stock.csv("id,x\n\" a \",1\n\"b,\"\"c\"\"\",2\n\"d\ne\",3\n5\" pipe,4\n");
    assertThat(Stock.splitAt(5, itself(table)::read).sources())
        .containsExactly(" a ", "b,\"c\"", "d\ne", "5\" pipe");
  }

  @Test
  void whatDoesNotFitIsRefusedWithItsLine() {
    itself(stock.csv("id,x\na,1\n\nb,1,250\nc,3")).isRefused("line 4", "3 values", "quotes");
    itself(stock.csv("x,y,id\n1,2,a\n3,4,\"b\n5,6,c\n")).isRefused("line 3", "not closed");
    itself(stock.csv("id,x,y\na,1,2\nb,3 km,4\nc,5,6")).isRefused("line 3", "'x'", "'3 km'");
    itself(stock.csv("id,x,y\na,1°,2\nb,3°,4")).isRefused("line 2", "'1°'");
    itself(stock.csv("weight\n1,5\n2,5")).isRefused("coordinates");
    itself(stock.csv("id,weight,x\na,1,0\nb,2,0\nTotal,3,0")).isRefused("'Total'");
    itself(stock.csv("")).isRefused("empty");
    itself(stock.csv("PK\3\4 workbook")).isRefused("workbook");
    byte[] packed = Stock.gzip(("x\n" + "1.5\n2.5\n".repeat(100_000)).getBytes(UTF_8));
    itself(stock.file(Arrays.copyOf(packed, packed.length - 9))).isRefused("cut off");
    itself(stock.file(Arrays.copyOf(packed, 12))).isRefused("cut off");
  }

  @ParameterizedTest
  @ValueSource(strings = {"\n", "\r\n", "\r"})
  void partsMayEndAtAnyByte(String lineEnd) {
    String text = "id,x\né,1\n\nbb,2\nccc,3\nd,4\n".replace("\n", lineEnd);
    Origin good = stock.csv(text);
    Origin bad = stock.csv(text.replace("4", "?"));
    for (int bytes = 1; bytes < text.length(); bytes += 2) {
      assertThat(Stock.splitAt(bytes, () -> x(itself(good)))).containsExactly(1, 2, 3, 4);
      int size = bytes;
      assertThatThrownBy(() -> Stock.splitAt(size, itself(bad)::read))
          .hasMessageContaining("line 6");
    }
  }

  @Test
  void aLineBreakInAValueWhereALargeFileIsCutIsRefused() {
    String rows = "1,a\n".repeat(1500);
    Origin table = stock.csv("x,note\n" + rows + "2,\"" + "3,b\n".repeat(50) + "3,b\"\n" + rows);
    assertThat(itself(table).read().sources()).hasSize(3001);
    assertThatThrownBy(() -> Stock.splitAt(7000, itself(table)::read)).hasMessageContaining("gzip");
  }

  @Test
  void aFolderIsItsFilesInOrder() throws IOException {
    Path folder = stock.fresh();
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new BZip2CompressorOutputStream(packed)) {
      out.write("id,x\nZürich,10\n".getBytes(UTF_8));
    }
    Stock.write(folder.resolve("part-10.csv.bz2"), packed.toByteArray());
    Stock.write(folder.resolve("part-2.csv"), Saved.WINDOWS_1252.bytes("id,x\nGenève,2\n"));
    Stock.write(folder.resolve("part-3.csv"), new byte[0]);
    Stock.write(folder.resolve("_notes"), "not data".getBytes(UTF_8));
    Origin table = new Origin.Stored(folder.toString());
    assertThat(itself(table).read().sources()).containsExactly("Genève", "Zürich");
    Stock.write(folder.resolve("part-4.csv"), "x,id\n4,5\n".getBytes(UTF_8));
    itself(table).isRefused("part-4.csv", "header");
  }

  @Test
  void aTableForApplyKeepsIdsAsTextAndTypesTheRest() {
    Origin table = stock.csv("ID;label;price;zip;kind\n1e5;3;1,5;08001;a\n7;NA;2;1200;\n");
    try (SparkWorkers workers = new SparkWorkers(LocalSpark.session())) {
      Inputs inputs = itself(table).inputs();
      Function<Origin, KeyedTable> open =
          origin -> KeyedTable.open(workers, origin, inputs, Role.SOURCE, Stock.rows("id string"));
      Dataset<Row> rows = open.apply(table).rows();
      assertThat(rows.schema().simpleString())
          .isEqualTo("struct<ID:string,label:bigint,price:double,zip:string,kind:string>");
      assertThat(rows.collectAsList())
          .containsExactly(row("1e5", 3L, 1.5, "08001", "a"), row("7", null, 2.0, "1200", null));
      assertThat(open.apply(table).idColumn()).isZero();
      assertThat(open.apply(stock.parquet(rows)).rows().collectAsList())
          .hasSameElementsAs(rows.collectAsList());
      Origin dirty = stock.csv("id,price\na,1\nb,2\nc,two");
      assertThatThrownBy(() -> open.apply(dirty)).hasMessageContainingAll("line 4", "'two'");
    }
  }

  private static double[] x(Given given) {
    return Arrays.stream(given.read().points().sources()).mapToDouble(point -> point[0]).toArray();
  }
}
