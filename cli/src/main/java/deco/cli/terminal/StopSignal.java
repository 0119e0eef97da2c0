package deco.cli.terminal;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * Completes a future at Ctrl-C or SIGTERM; a second one ends the process at once. A shutdown hook
 * cannot serve, since Flink's own hooks would take the cluster down while it saves its state. The
 * JDK's signal class is reached by reflection, as naming it is a compiler warning.
 */
final class StopSignal implements AutoCloseable {
  private final CompletableFuture<Void> raised;
  private final Map<Object, Object> earlierHandlers = new HashMap<>();
  private final Method handle;

  StopSignal(CompletableFuture<Void> raised) throws ReflectiveOperationException {
    this.raised = raised;
    Class<?> signalType = Class.forName("sun.misc.Signal");
    Class<?> handlerType = Class.forName("sun.misc.SignalHandler");
    handle = signalType.getMethod("handle", signalType, handlerType);
    MethodHandle stop =
        MethodHandles.lookup().bind(this, "stop", MethodType.methodType(void.class));
    Object handler =
        MethodHandleProxies.asInterfaceInstance(
            handlerType, MethodHandles.dropArguments(stop, 0, signalType));
    for (String name : List.of("INT", "TERM")) {
      Object signal = signalType.getConstructor(String.class).newInstance(name);
      earlierHandlers.put(signal, handle.invoke(null, signal, handler));
    }
  }

  void stop() {
    if (!raised.complete(null)) {
      System.exit(1);
    }
  }

  @Override
  public void close() throws ReflectiveOperationException {
    for (Map.Entry<Object, Object> earlier : earlierHandlers.entrySet()) {
      handle.invoke(null, earlier.getKey(), earlier.getValue());
    }
  }
}
