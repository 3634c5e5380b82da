package org.gainsmith.example;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import org.gainsmith.chain.Results;
import org.gainsmith.diagnostics.Estimate;
import org.gainsmith.io.BadInputException;
import org.gainsmith.run.Calibration;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OwnScansTest {
  /** Four σ: one seed in 16,000 would fail. */
  @Test
  void theExampleRecoversItsGain(@TempDir Path folder) {
    OwnScans.main(new String[] {folder.toString()});
    Estimate g0 = Results.of(folder.resolve("out")).g0(0);
    assertThat(g0.sigma()).isLessThan(2e-3);
    assertThat(g0.mean()).isCloseTo(2, within(4 * g0.sigma()));
  }

  @Test
  void aVelocityInKilometresPerSecondIsRefused(@TempDir Path folder) {
    Scan slow =
        with(
            Scan.class,
            new OwnScans().open().read(1),
            "velocityMetresPerSecond",
            new double[] {29.8, 0, 0});
    ScanReader reader = pid -> slow;
    ScanSource source = with(ScanSource.class, new OwnScans(), "open", reader);
    assertThatThrownBy(Calibration.of("[[band]]\nname = 'toy'", folder).source("toy", source)::run)
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("PID 1", "km/s");
  }

  /** The original, but for one method's result. */
  private static <T> T with(Class<T> type, T original, String name, Object result) {
    InvocationHandler handler =
        (proxy, method, arguments) ->
            method.getName().equals(name) ? result : method.invoke(original, arguments);
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }
}
