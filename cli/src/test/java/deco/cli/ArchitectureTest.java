package deco.cli;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("deco");

  @ParameterizedTest
  @CsvSource({
    "deco.core.., deco.flink.. deco.data.. deco.jobs.. deco.cli.. org.apache.flink.."
        + " org.apache.kafka.. com.fasterxml..",
    "deco.flink.., deco.data.. deco.jobs.. deco.cli.. org.apache.kafka.. com.fasterxml..",
    "deco.data.., deco.flink.. deco.jobs.. deco.cli.. org.apache.flink.. kafka..",
    "deco.jobs.., deco.cli.. picocli.. kafka.."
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
}
