package deco.cli;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("deco");

  @ParameterizedTest
  @CsvSource({
    "deco.core.., deco.flink.. deco.io.. deco.generators.. deco.jobs.. deco.cli.."
        + " org.apache.flink.. org.apache.kafka.. com.fasterxml..",
    "deco.flink.., deco.io.. deco.generators.. deco.jobs.. deco.cli.. org.apache.kafka.."
        + " com.fasterxml..",
    "deco.io.., deco.flink.. deco.generators.. deco.jobs.. deco.cli.. org.apache.flink.. kafka..",
    "deco.generators.., deco.flink.. deco.jobs.. deco.cli.. org.apache.flink.. kafka..",
    "deco.jobs.., deco.generators.. deco.cli.. picocli.. kafka.."
  })
  void aModuleUsesOnlyWhatLiesBelowIt(String module, String forbidden) {
    ArchRuleDefinition.noClasses()
        .that()
        .resideInAPackage(module)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(forbidden.split(" "))
        .check(CLASSES);
  }

  /**
   * The public package of {@code core} has both the records that all use and {@code Model}, which
   * uses all.
   */
  @Test
  void internalPackagesHaveNoCycles() {
    SlicesRuleDefinition.slices()
        .matching("deco.(**)")
        .should()
        .beFreeOfCycles()
        .check(
            CLASSES.that(
                DescribedPredicate.describe(
                    "are internal", type -> !type.getPackageName().equals("deco.core"))));
  }
}
