package deco.core.input;

/**
 * What holds for a setting when a job resumes. Without any of these, it must be as it was. Saved
 * state has fingerprints of the settings, so a released setting must keep its rules.
 */
public enum OnResume {
  /** It may change, since the agents' saved state does not depend on it. */
  MAY_CHANGE,
  /** No result depends on it either, so a finished run with another value is the same run. */
  IMMATERIAL,
  /** If it is not given, what was chosen from the data at the job's first start still holds. */
  KEEPS_CHOICE
}
