package deco.core.input;

import deco.core.BadInputException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The agents: how many there are and, if they have names, which is which. */
public final class AgentNames implements Serializable {
  private static final long serialVersionUID = 1;

  /** The setting {@code agents}: a count, or a list of names. */
  public static final SettingType<AgentNames> TYPE =
      SettingType.of(
          AgentNames::parse,
          (agents, text) -> agents.hasNames() ? List.of(agents.names) : agents.size);

  private static final Pattern NUMBER = Pattern.compile("\\s*[-+]?[\\d.]+([eE]\\d+)?\\s*");

  private static final Pattern MISTYPED_COUNT = Pattern.compile("\\d[^,]*|\\d{1,3},000");
  private static final Pattern NUMERAL = Pattern.compile("\\d{1,9}");

  /**
   * If some names are numerals, like store numbers, an unknown numeral is not taken as an index.
   */
  private final boolean hasNumeralNames;

  private final int size;
  private final String[] names;
  private final HashMap<String, Integer> numbers = new HashMap<>();

  /** The number that stands for any unknown agent, or -1 if those are refused. */
  private final int unknownAgent;

  private AgentNames(int size, List<String> names, int unknownAgent) {
    this.unknownAgent = unknownAgent;
    hasNumeralNames = names.stream().anyMatch(NUMERAL.asMatchPredicate());
    this.size = size;
    this.names = names.toArray(new String[0]);
    names.forEach(name -> numbers.put(name, numbers.size()));
  }

  public static AgentNames parse(Value value) {
    if (NUMBER.matcher(value.text()).matches()) {
      return new AgentNames(value.count(Limits.AGENTS), List.of(), -1);
    }
    if (MISTYPED_COUNT.matcher(value.text()).matches()) {
      throw value.refusal(
          "write a count in digits alone. If this is meant as names, end it with a comma.");
    }
    List<String> names = value.names();
    if (names.size() > Limits.AGENTS) {
      throw value.refusal("the most agents allowed are " + Limits.AGENTS + ".");
    }
    return new AgentNames(names.size(), names, -1);
  }

  /** Returns these agents and one more at the end, whose number stands for any unknown agent. */
  public AgentNames withUnknownAgent() {
    return new AgentNames(size + 1, List.of(names), size);
  }

  public int size() {
    return size;
  }

  public boolean hasNames() {
    return names.length > 0;
  }

  /** Returns an agent's name, or its number as text. */
  public String name(int agent) {
    return hasNames() ? names[agent] : Integer.toString(agent);
  }

  /** Returns whether an agent has exactly this name. */
  public boolean has(String name) {
    return numbers.containsKey(name);
  }

  /**
   * Returns the agents' numbers in the order for a reader: names that are numbers go by their
   * value.
   */
  public int[] inListOrder() {
    if (!hasNumeralNames || !Arrays.stream(names).allMatch(name -> name.matches("-?\\d{1,18}"))) {
      return IntStream.range(0, size).toArray();
    }
    return IntStream.range(0, size)
        .boxed()
        .sorted(Comparator.comparingLong(agent -> Long.parseLong(names[agent])))
        .mapToInt(Integer::intValue)
        .toArray();
  }

  /** Returns the agent with this name or, failing that, this number; -1 if there is none. */
  public int find(String text) {
    Integer named = numbers.get(text);
    if (named != null) {
      return named;
    }
    if (hasNumeralNames || !NUMERAL.matcher(text).matches()) {
      return unknownAgent;
    }
    int number = Integer.parseInt(text);
    return number < size ? number : unknownAgent;
  }

  /** Returns the agent whose {@link #name} this is, or -1. */
  public int named(String name) {
    if (hasNames()) {
      return numbers.getOrDefault(name, -1);
    }
    int number = NUMERAL.matcher(name).matches() ? Integer.parseInt(name) : -1;
    return number >= 0 && number < sizeOfGraph() && name(number).equals(name) ? number : -1;
  }

  /**
   * Returns the agent that keeps a name which is no agent's. Saved state depends on the hash, so it
   * must never change.
   */
  public int hostOf(String name) {
    return Texts.bucket(name, sizeOfGraph());
  }

  /** Returns whether a number is an agent's, and does not stand for an unknown one. */
  public boolean isInGraph(int agent) {
    return agent >= 0 && agent < sizeOfGraph();
  }

  private int sizeOfGraph() {
    return unknownAgent < 0 ? size : size - 1;
  }

  /** Returns the agent with this name or number, and refuses text that is neither. */
  public int require(String text) {
    int agent = find(text);
    if (agent < 0) {
      throw new BadInputException(unknown(text));
    }
    return agent;
  }

  /** Names some agents for a message: "agent 3", or "agents 'north', 'south'". */
  public String describe(int... agents) {
    List<String> shown =
        Arrays.stream(agents)
            .mapToObj(agent -> hasNames() ? Texts.quote(name(agent)) : name(agent))
            .toList();
    return (agents.length == 1 ? "agent " : "agents ") + Texts.list(shown);
  }

  /** Says that some text names no agent, and which would. */
  public String unknown(Object text) {
    return "unknown agent "
        + Texts.quote(text)
        + "; expected "
        + (hasNames()
            ? "one of the " + describe(inListOrder())
            : "a number from 0 to " + (size - 1));
  }
}
