package io.temperedot.internal.read;

import java.nio.charset.Charset;
import java.util.function.UnaryOperator;

/** The ways in which people save a table that is clean CSV to begin with. */
enum Saved {
  CLEAN(text -> text),
  BOM(text -> "\uFEFF" + text),
  CRLF(text -> text.replace("\n", "\r\n")),
  CR(text -> text.replace("\n", "\r")),
  NO_LAST_LINE_END(String::stripTrailing),
  TABS(text -> text.replace(',', '\t')),
  PIPES(text -> text.replace(',', '|')),
  SEMICOLONS(text -> text.replace(',', ';')),
  DECIMAL_COMMAS(text -> text.replace(',', ';').replace('.', ',')),
  THOUSANDS_POINTS(text -> text.replace(',', ';').replace('.', ',').replace("1250", "1.250")),
  THOUSANDS_SPACES(text -> text.replace(',', ';').replace('.', ',').replace("1250", "1\u00a0250")),
  QUOTED_THOUSANDS(text -> text.replace("1250.5", "\"1,250.5\"").replace("2000", "\"2,000\"")),
  QUOTED_DECIMAL_COMMAS(text -> text.replaceAll("(-?\\d+)\\.(\\d+)", "\"$1,$2\"")),
  ALL_QUOTED(text -> text.replaceAll("[^,\n]+", "\"$0\"")),
  SPACED(text -> text.replace(",", " , ")),
  EMPTY_ROWS(text -> "\n" + text.replace("\n", "\n\n  \n,,\n")),
  TRAILING_SEPARATORS(text -> text.replace("\n", ",,\n")),
  TITLE(text -> "Spring report,,\n\n" + text),
  COMMENTS(text -> "# Exported: 2020-01-02\n# Source: survey\n" + text),
  EXCEL_HINT(text -> "sep=;\n" + text.replace(',', ';')),
  UTF_16(text -> "\uFEFF" + text.replace(',', '\t'), "UTF-16LE"),
  UTF_16_UNMARKED(text -> text, "UTF-16BE"),
  UTF_32(text -> "\uFEFF" + text, "UTF-32LE"),
  WINDOWS_1252(text -> text, "windows-1252"),
  GZIP(text -> text);

  private final UnaryOperator<String> change;
  private final Charset charset;

  Saved(UnaryOperator<String> change) {
    this(change, "UTF-8");
  }

  Saved(UnaryOperator<String> change, String charset) {
    this.change = change;
    this.charset = Charset.forName(charset);
  }

  byte[] bytes(String clean) {
    byte[] bytes = change.apply(clean).getBytes(charset);
    return this == GZIP ? Stock.gzip(bytes) : bytes;
  }
}
