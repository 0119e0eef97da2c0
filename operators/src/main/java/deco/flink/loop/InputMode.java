package deco.flink.loop;

/** How samples reach the agents, which decides what to do when their buffer is full. */
enum InputMode {
  /** From a source that will end: a stall would never end by itself, so it fails the job. */
  BOUNDED,

  /** From a source that goes on: it waits, since the missing samples may yet come. */
  UNBOUNDED,

  /** From a stream that cannot be held back: it fails the job before memory runs out. */
  UNCONTROLLED
}
