package deco.cli.bench;

import java.util.concurrent.Callable;

/**
 * A case and its baseline. Each gives one figure, in the unit, each time it is called.
 *
 * @param key names the ratio; in a sweep it is {@code setting=value}
 * @param target what the ratio should be, in words; empty in a sweep
 */
record Comparison(
    String key,
    String description,
    String unit,
    String target,
    Callable<Double> measured,
    Callable<Double> baseline) {}
