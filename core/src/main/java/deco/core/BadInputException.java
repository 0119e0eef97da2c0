package deco.core;

/** Settings or input that cannot be used. The message names the cause, the place and the fix. */
public final class BadInputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  /** Creates the exception with a message meant for the user. */
  public BadInputException(String message) {
    super(message);
  }

  /** Creates the exception with a message meant for the user, and the failure behind it. */
  public BadInputException(String message, Throwable cause) {
    super(message, cause);
  }
}
