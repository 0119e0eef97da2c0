package deco.cli;

import deco.core.settings.Setting;
import deco.jobs.JobSetting;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Describes the commands to picocli, which parses by that and writes help and completion from it.
 */
final class Grammar {
  private Grammar() {}

  static CommandLine parser() {
    CommandSpec root =
        group(
            "deco", "Decentralized, parameter-free online learning on Apache Flink.", "deco demo");
    root.addOption(
        OptionSpec.builder("-V", "--version")
            .versionHelp(true)
            .description("Show the version.")
            .build());
    CommandSpec experiments =
        group(
            "experiment",
            "Repeat one of the paper's experiments.",
            "deco experiment synthetic --output synthetic");
    for (Command command : Commands.all()) {
      String[] words = command.name().split(" ", -1);
      CommandSpec spec =
          describe(
              CommandSpec.wrapWithoutInspection(command),
              words[words.length - 1],
              command.description(),
              command.example());
      command.settings().forEach(setting -> spec.addOption(option(setting)));
      if (command.settings().contains(JobSetting.STATE)) {
        spec.usageMessage()
            .footerHeading(
                "%n--kafka.KEY and --flink.KEY go to the Kafka clients and to"
                    + " Flink.%n%nExample:%n");
      }
      (words.length == 1 ? root : experiments).addSubcommand(spec.name(), spec);
    }
    root.addSubcommand("experiment", experiments);
    root.addSubcommand(
        "completion",
        group(
            "completion",
            "Print a completion script for bash or zsh.",
            "source <(deco completion)"));
    return new CommandLine(root)
        .setUnmatchedArgumentsAllowed(true)
        .setOverwrittenOptionsAllowed(true)
        .setExpandAtFiles(false)
        .setInterpolateVariables(false)
        .setUsageHelpWidth(100)
        .setUsageHelpLongOptionsMaxWidth(32)
        .setSeparator("=");
  }

  private static CommandSpec group(String name, String description, String example) {
    return describe(CommandSpec.create(), name, description, example);
  }

  private static CommandSpec describe(
      CommandSpec spec, String name, String description, String example) {
    spec.name(name)
        .usageMessage()
        .description(description)
        .abbreviateSynopsis(true)
        .sortOptions(false)
        .optionListHeading("%n")
        .commandListHeading("%nCommands:%n")
        .footerHeading("%nExample:%n")
        .footer("  " + example);
    return spec.addOption(
        OptionSpec.builder("-h", "--help").usageHelp(true).description("Show this help.").build());
  }

  private static OptionSpec option(Setting setting) {
    Setting.Declaration declared = setting.declaration();
    OptionSpec.Builder option = OptionSpec.builder("--" + setting.key()).type(String.class);
    if (setting.isSwitch()) {
      return option
          .arity("0..1")
          .fallbackValue("true")
          .preprocessor(
              (left, command, flag, info) -> {
                // Picocli would take a flag it does not know, such as --kafka.acks, for the value.
                if (!left.isEmpty() && left.peek().startsWith("--")) {
                  left.push("true");
                }
                return false;
              })
          .paramLabel("false")
          .description(declared.help())
          .build();
    }
    return option
        .arity("1")
        .paramLabel(declared.label())
        .description(
            declared.help()
                + (declared.fallback() == null ? "" : " Default: " + declared.fallback() + "."))
        .build();
  }
}
