package io.temperedot.internal.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Some rows of a result that is a table, for a page on which they can be sorted and charted.
 *
 * @param noun what a row is, such as "group"
 * @param keys how many of the first columns name a row
 * @param rows objects with the same fields. Those with a {@code status} that is no success first
 * @param size how many rows the whole table has
 */
public record Listing(String noun, int keys, List<JsonNode> rows, long size) {
  /** No more rows than these need be given. */
  public static final int MOST_ROWS = 1000;

  private static final int MOST_COLUMNS = 40;
  private static final int LONGEST_CELL = 600;
  private static final int LONGEST_NAME = 60;
  private static final long TEXT_BYTES = 1_000_000;

  /** A script holds no larger whole number exactly. */
  private static final long EXACT = 1L << 53;

  ObjectNode toJson() {
    ObjectNode table =
        JsonNodeFactory.instance.objectNode().put("noun", noun).put("keys", keys).put("size", size);
    List<String> names = new ArrayList<>();
    rows.stream().limit(1).forEach(row -> row.fieldNames().forEachRemaining(names::add));
    List<String> shown = names.subList(0, Math.min(MOST_COLUMNS, names.size()));
    ArrayNode columns = table.put("width", names.size()).putArray("columns");
    shown.forEach(name -> columns.add(Abridged.cut(name, LONGEST_NAME)));
    List<String> texts = new ArrayList<>();
    List<JsonNode> first = rows.subList(0, Math.min(MOST_ROWS, rows.size()));
    for (JsonNode row : first) {
      shown.stream()
          .map(name -> cell(row.path(name)))
          .filter(JsonNode::isTextual)
          .forEach(cell -> texts.add(cell.asText()));
    }
    UnaryOperator<String> fitted = Abridged.toFit(texts, LONGEST_CELL, TEXT_BYTES);
    ArrayNode body = table.putArray("rows");
    for (JsonNode row : first) {
      ArrayNode values = body.addArray();
      for (String name : shown) {
        JsonNode cell = cell(row.path(name));
        values.add(cell.isTextual() ? new TextNode(fitted.apply(cell.asText())) : cell);
      }
    }
    return table;
  }

  private static JsonNode cell(JsonNode value) {
    boolean inexact = value.isIntegralNumber() && Math.abs(value.asDouble()) >= EXACT;
    return inexact || value.isContainerNode() ? new TextNode(value.toString()) : value;
  }
}
