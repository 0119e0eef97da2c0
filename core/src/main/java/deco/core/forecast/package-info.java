/**
 * Internal. The forecaster: recipe 3's engine for amounts that come once for each series and step.
 *
 * <ol>
 *   <li>A {@link ForecastSeries} keeps its latest {@link Rows}, and learns them again if one
 *       changes. Its {@link ClockedModel} turns their times into steps.
 *   <li>A {@link SeriesModel} has one {@link Mixture} that knows only the labels, and one that also
 *       knows the {@link FeatureEffects}.
 *   <li>A mixture keeps a {@link Window} of labels, from which cheap {@link Candidates} forecast.
 *   <li>Their {@link Weights} and the {@link Errors} are learned at a few {@link Distances}, from
 *       the series as it was that many steps ago.
 *   <li>What the series share is {@link PooledSums}, which the paper's gossip carries.
 * </ol>
 *
 * <p>The constants were chosen on the panels and streams of the manual's page on accuracy.
 */
@NullMarked
package deco.core.forecast;

import org.jspecify.annotations.NullMarked;
