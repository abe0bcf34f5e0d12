package io.temperedot.internal.read.excel;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.store.ReadFailures;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.charset.StandardCharsets;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ExcelReaderException;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;

/**
 * A sheet as CSV in UTF-8, with a line for each of its rows. The workbook is held as it is stored,
 * compressed, and the rows are parsed as they are asked for.
 */
public final class SheetText implements Enumeration<InputStream> {
  /** So many rows tell in which column the table starts, and how wide it is. */
  private static final int FIRST_ROWS = 1000;

  /** The parts of a number's format that are shown as they are, or set a colour or a language. */
  private static final Pattern LITERALS = Pattern.compile("\"[^\"]*\"|\\[[^]]*]|[\\\\_*].");

  private static final Pattern DATE = Pattern.compile("(?i)[dy]");

  private final String name;
  private final Iterator<Row> rows;
  private final Deque<Row> ahead = new ArrayDeque<>();
  private final Map<String, Boolean> dateFormats = new HashMap<>();
  private final int firstColumn;
  private int endColumn;
  private int line;

  private SheetText(String name, Iterator<Row> rows) {
    this.name = name;
    this.rows = rows;
    while (ahead.size() < FIRST_ROWS && rows.hasNext()) {
      ahead.add(rows.next());
    }
    List<Cell> cells = ahead.stream().flatMap(Row::stream).filter(Objects::nonNull).toList();
    List<Cell> formulas =
        cells.stream().filter(cell -> cell.getType() == CellType.FORMULA).toList();
    if (!formulas.isEmpty() && formulas.stream().allMatch(cell -> cell.getValue() == null)) {
      throw new InvalidInput(
          "%s, cell %s: the workbook holds a formula, but not its value. Open it in a spreadsheet and save it, or write the values.",
          name, formulas.get(0).getAddress());
    }
    var used =
        cells.stream()
            .filter(cell -> cell.getValue() != null)
            .mapToInt(Cell::getColumnIndex)
            .summaryStatistics();
    firstColumn = used.getCount() == 0 ? 0 : used.getMin();
    endColumn = Math.max(0, used.getMax() + 1);
  }

  /**
   * Opens a sheet, and closes the stream of its workbook.
   *
   * @param name what to call the workbook in a message
   * @param sheet empty for the first that is not hidden
   */
  public static InputStream open(String name, InputStream workbook, String sheet)
      throws IOException {
    byte[] bytes;
    try (workbook) {
      bytes = workbook.readAllBytes();
    }
    try {
      List<Sheet> sheets = parsed(bytes).getSheets().toList();
      Sheet chosen =
          sheets.stream()
              .filter(
                  one ->
                      sheet.isEmpty()
                          ? one.getVisibility() == SheetVisibility.VISIBLE
                          : one.getName().equalsIgnoreCase(sheet))
              .findFirst()
              .orElseThrow(
                  () ->
                      new InvalidInput(
                          "There is no sheet at %s; the workbook has %s. Name one of them, as in BOOK.xlsx#SHEET.",
                          name, Quoted.names(sheets.stream().map(Sheet::getName).toList())));
      // The byte-order mark overrules an encoding that is meant for the run's CSV files.
      return new SequenceInputStream(
          utf8("\uFEFF"),
          new SequenceInputStream(new SheetText(name, chosen.openStream().iterator())));
    } catch (IOException | RuntimeException thrown) {
      throw damaged(name, thrown);
    }
  }

  @Override
  public boolean hasMoreElements() {
    try {
      if (ahead.isEmpty() && rows.hasNext()) {
        ahead.add(rows.next());
      }
      return !ahead.isEmpty();
    } catch (RuntimeException thrown) {
      throw damaged(name, thrown);
    }
  }

  /** The next row, after an empty line for each that the sheet does not store. */
  @Override
  public InputStream nextElement() {
    Row row = ahead.remove();
    int skipped = Math.max(0, row.getRowNum() - line - 1);
    line += skipped + 1;
    List<String> cells = new ArrayList<>();
    for (int k = 0; k < Math.max(endColumn, row.getCellCount()); k++) {
      String text = row.getOptionalCell(k).map(this::text).orElse("");
      // A value to the left of the table makes its row too long, and so is refused.
      if (k >= firstColumn || !text.isEmpty()) {
        cells.add(
            StringUtils.containsAny(text, ",\"\r\n")
                ? '"' + text.replace("\"", "\"\"") + '"'
                : text);
      }
    }
    return utf8("\n".repeat(skipped) + String.join(",", cells) + "\n");
  }

  private static ReadableWorkbook parsed(byte[] bytes) throws IOException {
    try {
      return new ReadableWorkbook(new ByteArrayInputStream(bytes), new ReadingOptions(true, false));
    } catch (ExcelReaderException noStyles) {
      return new ReadableWorkbook(new ByteArrayInputStream(bytes));
    }
  }

  /**
   * A number keeps all its digits, however few are shown. Dates and codes are as they are shown.
   */
  private String text(Cell cell) {
    if (!(cell.getValue() instanceof BigDecimal number)) {
      return Objects.toString(cell.getValue(), "");
    }
    String format = Objects.requireNonNullElse(cell.getDataFormatString(), "");
    if (dateFormats.computeIfAbsent(
        format, any -> DATE.matcher(LITERALS.matcher(format).replaceAll("")).find())) {
      return cell.asDate()
          .plusNanos(500_000_000)
          .truncatedTo(ChronoUnit.SECONDS)
          .toString()
          .replaceFirst("T00:00$", "");
    }
    double value = number.doubleValue();
    if (value != Math.rint(value) || Math.abs(value) >= 1e18) {
      // Beside text with decimal commas, 1.234 would be read as 1234, whereas 1.2340 is refused.
      String text = Double.toString(value);
      return text.length() - text.indexOf('.') == 4 && !text.contains("E") ? text + "0" : text;
    }
    String digits =
        Long.toString(
            number.signum() == 0 ? 0 : number.setScale(0, RoundingMode.HALF_EVEN).longValue());
    return value >= 0 && StringUtils.containsOnly(format, '0')
        ? StringUtils.leftPad(digits, format.length(), '0')
        : digits;
  }

  private static InputStream utf8(String text) {
    return new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8));
  }

  private static RuntimeException damaged(String name, Exception thrown) {
    return thrown instanceof InvalidInput explained
        ? explained
        : new InvalidInput(
            "%s cannot be read as an .xlsx workbook; it may be damaged, or another kind of zip archive (%s). Save it again as .xlsx or CSV, or unpack it.",
            name, ReadFailures.reason(thrown));
  }
}
