/**
 * Internal. The engine of recipes 1 and 2 of {@code auto}. It is sealed: its bits are released, and
 * only the plan names it, through {@link EnsembleFactory}.
 *
 * <ul>
 *   <li>{@link Scopes} are an agent's copies of the linear model and of the network's first layer.
 *       One learns with the other agents and one alone, and {@link Fallback} weighs the two.
 *   <li>Each series has an {@link Ensemble} of {@link Expert}s. Its {@link Predictor} puts their
 *       opinions together, and its {@link Backtest} trains the longer distances.
 *   <li>Recipe 1 has one scope, one series for each agent, and one expert, {@link Corrector}.
 * </ul>
 */
@NullMarked
package deco.core.ensemble;

import org.jspecify.annotations.NullMarked;
