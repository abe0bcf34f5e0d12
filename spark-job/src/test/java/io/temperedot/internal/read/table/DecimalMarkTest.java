package io.temperedot.internal.read.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.temperedot.internal.problem.InvalidInput;
import java.math.BigDecimal;
import java.text.NumberFormat;
import java.util.Locale;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DecimalMarkTest {
  @Property(seed = "1", tries = 2000)
  void digitsGiveTheSameBitsAsJavasParser(@ForAll long digits, @ForAll byte choice) {
    String text =
        BigDecimal.valueOf(digits >> (choice & 31), Math.abs(choice) % 19).toPlainString();
    assertThat(read(DecimalMark.POINT, text)).isEqualTo(Double.parseDouble(text));
    assertThat(read(DecimalMark.COMMA, text.replace('.', ','))).isEqualTo(Double.parseDouble(text));
  }

  @Property(seed = "2", tries = 300)
  void localFormatsAreReadBack(@ForAll int cents) {
    double value = cents / 100.0;
    Map.of(
            "en-US", DecimalMark.POINT,
            "de-CH", DecimalMark.POINT,
            "de-DE", DecimalMark.COMMA,
            "fr-FR", DecimalMark.COMMA,
            "sv-SE", DecimalMark.COMMA)
        .forEach(
            (tag, mark) -> {
              String text = NumberFormat.getInstance(Locale.forLanguageTag(tag)).format(value);
              assertThat(read(mark, text)).as(text).isEqualTo(value);
            });
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1d",
        "2f",
        "0x1p3",
        "1e",
        "e5",
        ".",
        "-",
        "1,23",
        "12,34,567",
        "1,234 567",
        "1.2.3"
      })
  void whatIsNearlyANumberIsRefused(String text) {
    assertThatThrownBy(() -> read(DecimalMark.POINT, text))
        .isInstanceOf(InvalidInput.class)
        .hasMessageContainingAll("here", text);
  }

  private static double read(DecimalMark mark, String text) {
    return mark.read(text, () -> "here");
  }
}
