package io.temperedot.internal.read;

import io.temperedot.internal.problem.Problem;
import java.util.List;

/**
 * A problem as read. Its strips live until the workers that read it are closed.
 *
 * @param notes what the readers chose for the user, such as the columns used, a sentence each
 * @param warnings their guesses that may change the answer
 */
public record Loaded(
    Problem problem, Ids sourceIds, Ids targetIds, List<String> notes, List<String> warnings) {}
