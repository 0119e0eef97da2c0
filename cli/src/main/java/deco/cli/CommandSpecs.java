package deco.cli;

import deco.jobs.config.Flags;
import deco.jobs.config.JobSettings;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Describes the commands to picocli, which writes help and completion scripts from them. */
final class CommandSpecs {
  private CommandSpecs() {}

  static CommandLine describeAll() {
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
            "Compare settings in a grid, or repeat one of the paper's experiments.",
            "deco experiment synthetic --output synthetic");
    for (Command command : Commands.ALL) {
      String[] words = command.name().split(" ", -1);
      CommandSpec spec =
          describe(
              CommandSpec.wrapWithoutInspection(command),
              words[words.length - 1],
              command.description(),
              command.example());
      command.settings().forEach(setting -> spec.addOption(Flags.option(setting)));
      if (command.settings().contains(JobSettings.STATE)) {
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
}
