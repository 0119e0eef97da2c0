package deco.core.sites;

import java.io.Serializable;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What makes a job a site.
 *
 * @param first what the peers had published when a new job was submitted, as a saved {@link
 *     SiteMemory}; or null
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared or changed.
public record SiteConfig(
    String name, ExchangeInterval interval, Transport transport, byte @Nullable [] first)
    implements Serializable {
  /** A site's name. */
  public static final Pattern NAME = Pattern.compile("[\\w.-]{1,64}");
}
