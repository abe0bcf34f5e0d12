package io.temperedot.internal.read.table;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;

/**
 * The coordinate reference system of a column of geometries, as far as it is known.
 *
 * @param code such as EPSG:25832; empty if it has none
 * @param name what to call it in a message; empty if nothing is known
 * @param degrees whether its coordinates are longitudes and latitudes
 * @param projection the numbers that define its projection, if it is described and has one
 * @param definition a hash of its description
 */
public record ReferenceSystem(
    String code, String name, boolean degrees, List<Float> projection, int definition)
    implements Serializable {
  /** The key of a DataFrame column's metadata that states its system. */
  public static final String KEY = "crs";

  public static final ReferenceSystem UNKNOWN = of("");

  /** Longitudes and latitudes of WGS 84. */
  public static final ReferenceSystem WGS84 = of("EPSG:4326");

  /** The system that a code such as EPSG:25832 or srid:25832 names, or that PROJJSON describes. */
  public static ReferenceSystem of(String text) {
    if (text.strip().startsWith("{")) {
      try {
        return described(new ObjectMapper().readTree(text));
      } catch (JsonProcessingException malformed) {
        return UNKNOWN;
      }
    }
    String code =
        text.strip()
            .toUpperCase(Locale.ROOT)
            .replaceFirst("^SRID:", "EPSG:")
            .replace("OGC:CRS84", "EPSG:4326")
            .replaceFirst("^EPSG:0$", "");
    return new ReferenceSystem(code, code, code.equals("EPSG:4326"), List.of(), 0);
  }

  private static ReferenceSystem described(JsonNode json) {
    JsonNode id = json.has("ids") ? json.path("ids").path(0) : json.path("id");
    ReferenceSystem coded =
        of(id.isObject() ? id.path("authority").asText() + ":" + id.path("code").asText() : "");
    // A system may be bound to a transformation, or be compound, with heights as its second part.
    JsonNode inner = json.has("source_crs") ? json.path("source_crs") : json;
    JsonNode flat = inner.has("components") ? inner.path("components").path(0) : inner;
    String name =
        coded.isKnown()
            ? coded.code
            : "the system " + Quoted.value(inner.path("name").asText("unknown"));
    boolean degrees =
        coded.degrees
            || flat.path("type").asText().equals("GeographicCRS")
            || flat.at("/coordinate_system/subtype").asText().equals("ellipsoidal");
    // Writers differ in a parameter's last digits, and in whether they list those that are 0.
    List<JsonNode> values = flat.at("/conversion/parameters").findValues("value");
    List<Float> projection =
        values.stream().map(JsonNode::floatValue).filter(value -> value != 0).sorted().toList();
    return new ReferenceSystem(coded.code, name, degrees, projection, json.hashCode());
  }

  public boolean isKnown() {
    return !name.isEmpty();
  }

  /** Whether the two are surely one system, or are both unknown. */
  public boolean isSameAs(ReferenceSystem other) {
    return equals(other) || (!code.isEmpty() && code.equals(other.code));
  }

  /** Whether they are surely two. Of some pairs neither can be said. */
  public boolean differsFrom(ReferenceSystem other) {
    if (!code.isEmpty() && !other.code.isEmpty()) {
      return !code.equals(other.code);
    }
    return (degrees || !projection.isEmpty())
        && (other.degrees || !other.projection.isEmpty())
        && !projection.equals(other.projection);
  }

  @Override
  public String toString() {
    return isKnown() ? name : "no stated system";
  }

  /** The same, found to be in degrees. */
  ReferenceSystem inDegrees() {
    return new ReferenceSystem(code, name, true, projection, definition);
  }
}
