/**
 * Internal. Settings, and the typed plan that follows from them. Only this package chooses an
 * engine.
 */
@NullMarked
package deco.core.plan;

import org.jspecify.annotations.NullMarked;
