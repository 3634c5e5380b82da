package org.gainsmith.parallel.job;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;

/**
 * Loads MPJ Express at run time, so that building needs no copy of it.
 *
 * <p>Its niodev device listens on every interface, and fails where the host's name has no address;
 * it has a setting for neither. Two names in that one class are therefore replaced as it loads.
 */
public final class MpjLoader extends URLClassLoader {
  private static final String DEVICE = "xdev.niodev.NIODevice";
  private static volatile InetAddress listenOn = InetAddress.getLoopbackAddress();

  /** Takes the place of the socket address in niodev, for which it must be public. */
  public static final class Address extends InetSocketAddress {
    /** A port to listen on: at this rank's one address, instead of at all of them. */
    public Address(int port) {
      super(listenOn, port);
    }

    public Address(String host, int port) {
      super(host, port);
    }
  }

  private MpjLoader(Path jar) throws MalformedURLException {
    super(new URL[] {jar.toUri().toURL()}, MpjLoader.class.getClassLoader());
  }

  /** A process joins one job, so it has one address. */
  static MpjLoader listeningOn(InetAddress address, Path jar) throws MalformedURLException {
    listenOn = address;
    return new MpjLoader(jar);
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    if (!name.equals(DEVICE)) {
      return super.findClass(name);
    }
    try (InputStream in = getResourceAsStream(name.replace('.', '/') + ".class")) {
      if (in == null) {
        throw new ClassNotFoundException(name);
      }
      byte[] code =
          new String(in.readAllBytes(), ISO_8859_1)
              .replace(
                  constant("java/net/InetSocketAddress"),
                  constant(Address.class.getName().replace('.', '/')))
              .replace(constant("getLocalHost"), constant("getLoopbackAddress"))
              .getBytes(ISO_8859_1);
      return defineClass(name, code, 0, code.length);
    } catch (IOException e) {
      throw new ClassNotFoundException(name, e);
    }
  }

  /** A short name as a class file stores it: the tag 1, two bytes of length, and the text. */
  private static String constant(String name) {
    return "\1\0" + (char) name.length() + name;
  }
}
