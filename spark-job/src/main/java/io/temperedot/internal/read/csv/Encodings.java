package io.temperedot.internal.read.csv;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.temperedot.internal.problem.InvalidInput;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.io.ByteOrderMark;
import org.jspecify.annotations.Nullable;

/** Finds the encoding of a file from its first bytes. */
final class Encodings {
  /** Stands for bytes that the encoding does not have. It is no character, so no text holds it. */
  static final char MALFORMED = '\uFFFF';

  private static final Charset WESTERN = Charset.forName("windows-1252");

  /** Longest first: the mark of UTF-32LE starts with that of UTF-16LE. */
  private static final List<ByteOrderMark> MARKS =
      List.of(
          ByteOrderMark.UTF_32LE,
          ByteOrderMark.UTF_32BE,
          ByteOrderMark.UTF_8,
          ByteOrderMark.UTF_16LE,
          ByteOrderMark.UTF_16BE);

  /** Western words have a few accents among plain letters; other scripts have whole runs. */
  private static final Pattern NOT_WESTERN =
      Pattern.compile(
          "[\\x80-\\xff]{4}|(?<![A-Za-z\\x80-\\xff])[\\x80-\\x9f\\xa1-\\xff]{2,3}(?![A-Za-z\\x80-\\xff])"
              + "|[\\x81\\x8d\\x8f\\x90\\x9d]");

  private Encodings() {}

  /** A byte-order mark decides; then the user's choice; then what the bytes look like. */
  static Charset of(String file, byte[] head, @Nullable String chosen) {
    Charset named = chosen == null ? null : named(chosen);
    for (ByteOrderMark mark : MARKS) {
      int length = mark.length();
      if (head.length >= length && Arrays.equals(head, 0, length, mark.getBytes(), 0, length)) {
        return Charset.forName(mark.getCharsetName());
      }
    }
    String bytes = new String(head, ISO_8859_1);
    if (bytes.startsWith("\u00d0\u00cf\u0011\u00e0")) {
      throw new InvalidInput(
          "%s is an old or encrypted workbook. Save it as .xlsx without a password, or as CSV.",
          file);
    }
    if (named != null) {
      return named;
    }
    int[] zeros = new int[2];
    for (int k = 0; k < head.length; k++) {
      zeros[k % 2] += head[k] == 0 ? 1 : 0;
    }
    if (Math.abs(zeros[0] - zeros[1]) > head.length / 4) {
      return zeros[0] > zeros[1] ? UTF_16BE : UTF_16LE;
    }
    if (zeros[0] + zeros[1] > Math.max(4, head.length / 16)) {
      throw new InvalidInput("%s is neither Parquet nor text. Give Parquet or CSV.", file);
    }
    // The head may end inside a character.
    String utf8 = new String(head, UTF_8).replaceFirst("\uFFFD\\z", "");
    if (utf8.indexOf('\uFFFD') < 0 || utf8.chars().anyMatch(c -> c > 0x7f && c != '\uFFFD')) {
      return UTF_8;
    }
    if (NOT_WESTERN.matcher(bytes).find()) {
      throw new InvalidInput(
          "%s is neither UTF-8 nor Western European text. Save it as UTF-8, or name its encoding,"
              + " as in --encoding windows-1251 or --encoding GBK.",
          file);
    }
    return WESTERN;
  }

  /** Decodes a stream, with {@link #MALFORMED} for bad bytes so that their line can be named. */
  static Reader reader(InputStream in, Charset charset) {
    return new InputStreamReader(
        in,
        charset
            .newDecoder()
            .onMalformedInput(CodingErrorAction.REPLACE)
            .onUnmappableCharacter(CodingErrorAction.REPLACE)
            .replaceWith(String.valueOf(MALFORMED)));
  }

  /** Whether the bytes 10 and 13 always end a line, and a line can be decoded on its own. */
  static boolean splitsAtLines(Charset charset) {
    return charset.equals(UTF_8)
        || (charset.canEncode()
            && charset.newEncoder().maxBytesPerChar() == 1
            && Arrays.equals("\r\n".getBytes(charset), "\r\n".getBytes(US_ASCII)));
  }

  private static Charset named(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException unknown) {
      throw new InvalidInput(
          "--encoding %s is not known. Give a name such as UTF-8, UTF-16LE or windows-1252.", name);
    }
  }
}
