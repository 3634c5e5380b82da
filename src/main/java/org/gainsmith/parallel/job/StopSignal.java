package org.gainsmith.parallel.job;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.InvocationTargetException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.gainsmith.parallel.Communicator;

/**
 * The request to write a checkpoint and stop, raised by SIGUSR1, SIGTERM and SIGINT. It spreads to
 * every rank of a job, but not at one instant: ranks agree on it with {@link Communicator#any}.
 */
public final class StopSignal {
  private static final int KILLED_BY_SIGINT = 130;
  private static final CompletableFuture<Boolean> RAISED = new CompletableFuture<>();
  private static final AtomicBoolean INSTALLED = new AtomicBoolean();
  private static final AtomicBoolean INTERRUPTED = new AtomicBoolean();

  private StopSignal() {}

  /** From now on the signals raise the flag and no longer end the process. */
  public static void install() {
    if (!INSTALLED.getAndSet(true)) {
      handle("USR1", StopSignal::raise);
      handle("TERM", StopSignal::raise);
      handle("INT", StopSignal::interrupt);
    }
  }

  public static boolean raised() {
    return RAISED.isDone();
  }

  public static void raise() {
    RAISED.complete(true);
  }

  /** Runs {@code action} once, when the flag is raised or now if it has been. */
  @SuppressWarnings("FutureReturnValueIgnored") // Nobody waits for the callback.
  static void whenRaised(Runnable action) {
    RAISED.thenRun(action);
  }

  /** Whoever presses Ctrl-C twice does not want to wait for a checkpoint. */
  private static void interrupt() {
    if (INTERRUPTED.getAndSet(true)) {
      Runtime.getRuntime().halt(KILLED_BY_SIGINT);
    }
    raise();
  }

  /** sun.misc.Signal is the JDK's only way; naming it in source draws a warning that stays. */
  private static void handle(String name, Runnable action) {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      MethodHandle run =
          MethodHandles.lookup().bind(action, "run", MethodType.methodType(void.class));
      signal
          .getMethod("handle", signal, handler)
          .invoke(
              null,
              signal.getConstructor(String.class).newInstance(name),
              MethodHandleProxies.asInterfaceInstance(
                  handler, MethodHandles.dropArguments(run, 0, signal)));
    } catch (InvocationTargetException e) {
      System.err.println("gainsmith: SIG" + name + " will not give a checkpoint: " + e.getCause());
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("this Java lacks the module jdk.unsupported", e);
    }
  }
}
