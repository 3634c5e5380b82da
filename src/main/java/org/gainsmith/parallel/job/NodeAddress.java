package org.gainsmith.parallel.job;

import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.gainsmith.io.BadInputException;

/** Chooses the one address at which other nodes reach rank 0. */
final class NodeAddress {
  private NodeAddress() {}

  /** That of GAINSMITH_INTERFACE; else that of the host's name; else the first interface's. */
  static InetAddress choose() throws SocketException {
    String wanted = System.getenv().getOrDefault("GAINSMITH_INTERFACE", "");
    List<InetAddress> addresses = new ArrayList<>();
    for (NetworkInterface card :
        NetworkInterface.networkInterfaces()
            .sorted(Comparator.comparingInt(NetworkInterface::getIndex))
            .toList()) {
      if (card.isUp() && (wanted.isEmpty() ? !card.isLoopback() : card.getName().equals(wanted))) {
        card.inetAddresses()
            .filter(address -> address instanceof Inet4Address || !address.isLinkLocalAddress())
            .forEach(addresses::add);
      }
    }
    if (addresses.isEmpty()) {
      throw new BadInputException(
          wanted.isEmpty()
              ? "the job spans several nodes, but rank 0's has no network"
              : "GAINSMITH_INTERFACE: rank 0's node has no working interface " + wanted);
    }
    addresses.sort(Comparator.comparing(address -> !(address instanceof Inet4Address)));
    try {
      InetAddress named = InetAddress.getLocalHost();
      return addresses.contains(named) ? named : addresses.get(0);
    } catch (UnknownHostException nameless) {
      return addresses.get(0);
    }
  }
}
