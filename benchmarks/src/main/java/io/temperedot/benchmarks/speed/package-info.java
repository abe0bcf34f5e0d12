/** What the comparison with POT measures inside a warm JVM: the kernels, and repeated solves. */
package io.temperedot.benchmarks.speed;
