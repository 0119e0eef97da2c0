package deco.cli;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import deco.core.input.Settings;
import deco.core.plan.Engines;
import deco.core.plan.LearnerKind;
import deco.core.plan.LearnerSettings;
import deco.core.plan.RowSettings;
import deco.io.record.RegistryAddress;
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
    "deco.jobs.., deco.generators.. deco.cli.. kafka.."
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

  /** A part is given the typed thing that it needs, by the {@code Pipeline} or by the planner. */
  @Test
  void thePartsKnowNoSettings() {
    String[] parts = {
      "deco.core.agent",
      "deco.core.paper",
      "deco.core.linear",
      "deco.core.engine",
      "deco.core.ensemble",
      "deco.core.forecast",
      "deco.core.metrics",
      "deco.core.rows",
      "deco.core.sites",
      "deco.io.file",
      "deco.io.json",
      "deco.io.record"
    };
    ArchRuleDefinition.noClasses()
        .that()
        .resideInAnyPackage(parts)
        // This class declares the setting for the registry, and parses it.
        .and()
        .doNotBelongToAnyOf(RegistryAddress.class)
        // A profile holds facts about the data, whatever is chosen from them.
        .or()
        .haveNameMatching("deco\\.io\\.infer\\.\\w*(Profile|Statistics|Column|RowSource)")
        .should()
        .dependOnClassesThat(
            JavaClass.Predicates.equivalentTo(Settings.class)
                .or(JavaClass.Predicates.equivalentTo(LearnerSettings.class))
                .or(JavaClass.Predicates.equivalentTo(RowSettings.class)))
        .orShould()
        .callMethod(LearnerKind.class, "isAutomatic")
        .orShould()
        .accessField(LearnerKind.class, "AUTO")
        .check(CLASSES);
  }

  @ParameterizedTest
  @CsvSource({"deco.core.ensemble", "deco.core.forecast"})
  void onlyThePlanNamesAnEngine(String engine) {
    ArchRuleDefinition.noClasses()
        .that()
        .resideOutsideOfPackage(engine)
        .and()
        .doNotBelongToAnyOf(Engines.class)
        .should()
        .dependOnClassesThat()
        .resideInAPackage(engine)
        .check(CLASSES);
  }

  @Test
  void thePaperRestsOnNothingThatWasBuiltOnIt() {
    ArchRuleDefinition.classes()
        .that()
        .resideInAPackage("deco.core.paper")
        .should()
        .onlyDependOnClassesThat(
            JavaClass.Predicates.resideOutsideOfPackage("deco..")
                .or(
                    JavaClass.Predicates.resideInAnyPackage(
                        "deco.core", "deco.core.paper", "deco.core.input", "deco.core.state")))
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
