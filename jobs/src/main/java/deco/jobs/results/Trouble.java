package deco.jobs.results;

import deco.core.input.SettingType;
import org.apache.commons.lang3.StringUtils;

/**
 * A reason why a job is not learning as it should.
 *
 * @param text whole sentences, which may quote a user's cells
 */
public record Trouble(Cause cause, String text) {
  /** The kinds of trouble. Their names are in status records and in metrics, so keep them. */
  public enum Cause {
    UNKNOWN("The job's status is not known."),
    DEAD("The job no longer reports. It is not running, or cannot commit its output."),
    STOPPED("The job was stopped."),
    DISK("A disk of the job is full."),
    TRANSACTION("An open transaction of another producer hides the job's output."),
    CHECKPOINT("Checkpoints do not complete."),
    STALL("The rounds wait for samples that do not come."),
    REGISTRY("Records wait for the schema registry."),
    UNREAD("Records wait in Kafka, and none is read."),
    PARTITION("A silent partition holds event time back."),
    LABEL("The latest records have no label, so they are predicted but not learned."),
    REJECTED("All of the latest records were refused."),
    DATA("Many of the latest labels or features are unusual."),
    EXCHANGE("The exchange with other sites is failing."),
    MODEL("The newest model cannot be loaded, and is not served.");

    private final String sentence;

    Cause(String sentence) {
      this.sentence = sentence;
    }

    /** Returns a trouble of this kind, in words that quote nothing. */
    public Trouble trouble() {
      return new Trouble(this, sentence);
    }

    /** Returns a trouble whose text is a phrase, with a capital and a full stop. */
    public Trouble trouble(String phrase) {
      return new Trouble(this, StringUtils.capitalize(phrase) + (phrase.endsWith(".") ? "" : "."));
    }

    public String key() {
      return SettingType.nameOf(this);
    }
  }
}
