package io.temperedot.internal.read.id;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.Names;
import io.temperedot.internal.read.table.Quoted;
import java.io.Serializable;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/**
 * Numbers distinct ids in the order they are added. A HashMap would take 60 bytes an id where this
 * takes about 20, and it is broadcast.
 */
public final class IdIndex implements Serializable {
  /** The number of an id that is not here. */
  public static final int ABSENT = -1;

  private static final long serialVersionUID = 1;
  private static final int GOLDEN_RATIO = 0x9E3779B9;

  /** Longer lists of ids are taken to come from a program, and are not searched for slips. */
  private static final int TYPED_BY_PEOPLE = 20_000;

  private Object[] ids = new Object[8];

  /** An id's hash above its number plus one; 0 is a free slot. At most half are taken. */
  private long[] slots = new long[16];

  private int size;

  /** An index of the ids as text, so that 7 in one file finds "7" in another. */
  public static IdIndex ofText(Ids ids) {
    IdIndex index = new IdIndex();
    IntStream.range(0, ids.size()).forEach(k -> index.add(ids.text(k)));
    return index;
  }

  /** The id's number, a new one if it is new. */
  public int add(Object id) {
    int hash = id.hashCode() * GOLDEN_RATIO;
    int slot = slotOf(id, hash);
    if (slots[slot] != 0) {
      return (int) slots[slot] - 1;
    }
    ids[size++] = id;
    slots[slot] = (long) hash << 32 | size;
    if (size == ids.length) {
      grow();
    }
    return size - 1;
  }

  /** The id's number, or {@link #ABSENT}. */
  public int numberOf(Object id) {
    return (int) slots[slotOf(id, id.hashCode() * GOLDEN_RATIO)] - 1;
  }

  public Object get(int number) {
    return ids[number];
  }

  public int size() {
    return size;
  }

  public Object[] toArray() {
    return Arrays.copyOf(ids, size);
  }

  /** For a message about an absent id: a sentence on one that only looks the same, if any does. */
  public String lookalike(String absent) {
    String plain = loosely(absent);
    return Arrays.stream(ids, 0, size)
        .filter(id -> loosely(id.toString()).equals(plain))
        .findFirst()
        .map(id -> " It has " + Quoted.value(id) + ", but ids must match character for character.")
        .orElse("");
  }

  /**
   * Refuses two ids that differ only in how Unicode spells an accent: no one could tell them apart.
   */
  public void refuseTwins(String table) {
    for (int k = 0; k < size; k++) {
      if (ids[k] instanceof String id
          && !Normalizer.isNormalized(id, Normalizer.Form.NFC)
          && numberOf(Normalizer.normalize(id, Normalizer.Form.NFC)) != ABSENT) {
        throw new InvalidInput(
            "%s spells the id %s in two ways, with the accent as part of its letter and after it."
                + " Use one Unicode form throughout, such as NFC.",
            table, Quoted.value(id));
      }
    }
  }

  /** A sentence on two ids that may be one mistyped, such as north and NORTH. */
  public Optional<String> nearTwins() {
    Map<String, String> seen = new HashMap<>();
    for (int k = 0; k < size && size <= TYPED_BY_PEOPLE; k++) {
      if (ids[k] instanceof String id) {
        String folded = Normalizer.normalize(id, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT);
        String earlier = seen.put(StringUtils.strip(folded, " ."), id);
        if (earlier != null) {
          return Optional.of(
              "%s and %s count as two ids.".formatted(Quoted.value(earlier), Quoted.value(id)));
        }
      }
    }
    return Optional.empty();
  }

  private static String loosely(String id) {
    return Names.plain(id.endsWith(".0") ? id.substring(0, id.length() - 2) : id)
        .replaceFirst("^0+", "");
  }

  private int slotOf(Object id, int hash) {
    int slot = home(hash);
    while (slots[slot] != 0
        && !((int) (slots[slot] >> 32) == hash && ids[(int) slots[slot] - 1].equals(id))) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  private int home(int hash) {
    return hash >>> Integer.numberOfLeadingZeros(slots.length - 1);
  }

  private void grow() {
    long[] old = slots;
    ids = Arrays.copyOf(ids, 2 * ids.length);
    slots = new long[2 * old.length];
    for (long entry : old) {
      if (entry != 0) {
        int slot = home((int) (entry >> 32));
        while (slots[slot] != 0) {
          slot = (slot + 1) & (slots.length - 1);
        }
        slots[slot] = entry;
      }
    }
  }
}
