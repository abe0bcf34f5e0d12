package io.temperedot.process;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** A test that runs only with {@code -Pclusters}, as those of the package {@code heavy} do. */
@Retention(RetentionPolicy.RUNTIME)
@EnabledIfSystemProperty(named = "skipped.tests", matches = "none")
@interface Slow {}
