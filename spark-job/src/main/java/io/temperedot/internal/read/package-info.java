/** Reads costs, weights and ids in every accepted form, and refuses faults by name. */
package io.temperedot.internal.read;
