package io.temperedot;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.temperedot");

  private static final List<String> COMMON =
      List.of(
          "strategy",
          "kernel",
          "strip",
          "optim",
          "simplex",
          "cost",
          "marginal",
          "problem",
          "regularizer",
          "plan",
          "solver");

  /** A package may use only those before it. "api" is the public package. */
  private static final List<String> FLOW =
      Stream.concat(
              COMMON.stream(),
              Stream.of(
                  "cluster",
                  "store",
                  "read",
                  "option",
                  "publish",
                  "checkpoint",
                  "report",
                  "write",
                  "verify",
                  "carry",
                  "drift",
                  "run",
                  "api",
                  "ml",
                  "sql",
                  "cli"))
          .toList();

  private static String stage(JavaClass type) {
    String name = type.getPackageName().replaceFirst("io\\.temperedot(\\.internal)?\\.?", "");
    return name.isEmpty() ? "api" : name.replaceFirst("\\..*", "");
  }

  private static String[] packages(List<String> stages) {
    return stages.stream()
        .map(stage -> "io.temperedot.internal." + stage + "..")
        .toArray(String[]::new);
  }

  @Test
  void dependenciesRunOneWay() {
    assertThat(PRODUCT.stream().map(ArchitectureTest::stage).distinct())
        .containsExactlyInAnyOrderElementsOf(FLOW);
    assertThat(
            PRODUCT.stream()
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .filter(use -> use.getTargetClass().getPackageName().startsWith("io.temperedot"))
                .filter(
                    use ->
                        FLOW.indexOf(stage(use.getTargetClass()))
                            > FLOW.indexOf(stage(use.getOriginClass()))))
        .isEmpty();
  }

  @Test
  void thePackagesOutsideTheSolverHaveNoCycle() {
    SlicesRuleDefinition.slices()
        .matching("io.temperedot.(**)")
        .should()
        .beFreeOfCycles()
        .check(PRODUCT.that(JavaClass.Predicates.resideOutsideOfPackage("..internal.solver..")));
  }

  @Test
  void solversKnowNeitherSparkNorFiles() {
    noClasses()
        .that()
        .resideInAnyPackage(packages(COMMON))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache..", "scala..", "java.nio.file..", "java.net..")
        .check(PRODUCT);
  }

  @Test
  void readersWritersAndTheVerifierKnowNoSolver() {
    noClasses()
        .that()
        .resideInAnyPackage(packages(List.of("read", "write", "report", "publish", "verify")))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages(List.of("optim", "simplex", "regularizer", "solver")))
        .check(PRODUCT);
  }

  @Test
  void theNumericalMethodsKnowNothingOfTransport() {
    noClasses()
        .that()
        .resideInAnyPackage(packages(List.of("optim", "simplex")))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages(COMMON.subList(COMMON.indexOf("cost"), COMMON.size())))
        .check(PRODUCT);
  }

  @Test
  void thePublicApiIsTheseTypesAndShowsNoInternalOne() {
    List<JavaClass> api =
        PRODUCT.stream()
            .filter(type -> List.of("api", "ml").contains(stage(type)))
            .filter(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
            .toList();
    assertThat(api)
        .extracting(JavaClass::getSimpleName)
        .containsExactlyInAnyOrder(
            "TemperedOt",
            "TransportResult",
            "Summary",
            "Proof",
            "Drift",
            "Solver",
            "Metric",
            "Objective",
            "TransportException",
            "Progress",
            "Transfer",
            "TemperedTransport",
            "TemperedTransportModel",
            "BalancedKMeans",
            "BalancedKMeansModel");
    assertThat(
            api.stream()
                .flatMap(type -> type.getCodeUnits().stream())
                .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
                .flatMap(member -> member.getAllInvolvedRawTypes().stream())
                .map(JavaClass::getName))
        .isNotEmpty()
        .noneMatch(name -> name.startsWith("io.temperedot.internal"));
  }
}
