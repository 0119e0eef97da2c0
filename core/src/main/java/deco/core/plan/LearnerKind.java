package deco.core.plan;

import deco.core.BadInputException;
import deco.core.input.SettingType;
import deco.core.input.TextReading;
import deco.core.linear.ModelKind;
import deco.core.state.VersionedInput;
import java.io.DataOutput;
import java.io.IOException;

/** The learners that the setting {@code learner} names, with their tags in saved state. */
public enum LearnerKind {
  DECO_EF(0, ModelKind.UNIT_BALL),
  ADAPTIVE(1, ModelKind.STANDARDIZED),
  DOGD(2, ModelKind.UNIT_BALL),
  CENTRALIZED(3, ModelKind.UNIT_BALL),
  /** The adaptive learner, with tracking and with settings that are chosen from the data. */
  AUTO(4, ModelKind.STANDARDIZED);

  private final int code;
  private final ModelKind modelKind;

  LearnerKind(int code, ModelKind modelKind) {
    this.code = code;
    this.modelKind = modelKind;
  }

  public ModelKind modelKind() {
    return modelKind;
  }

  /** Returns whether settings that the user left open are chosen from the data. */
  public boolean isAutomatic() {
    return this == AUTO;
  }

  public TextReading textReading() {
    return isAutomatic() ? TextReading.INTERPRETED : TextReading.VERBATIM;
  }

  /** Returns whether it bets by the adaptive rule. */
  public boolean isAdaptive() {
    return modelKind == ModelKind.STANDARDIZED;
  }

  /** Writes the tag that starts a learner's saved form. */
  public void writeTag(DataOutput out) throws IOException {
    out.writeByte(code);
  }

  /** Checks that the saved form which follows is this learner's. Version 1 has no tag. */
  public void requireTag(VersionedInput in) throws IOException {
    if (in.version() >= 2 && in.readByte() != code) {
      throw new BadInputException(
          "The saved state is not that of the learner "
              + this
              + ". Resume with the earlier settings, or start with new state.");
    }
  }

  @Override
  public String toString() {
    return SettingType.nameOf(this);
  }
}
