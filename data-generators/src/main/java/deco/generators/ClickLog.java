package deco.generators;

import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.DoubleStream;

/**
 * Made-up clicks, as a table with a user, a site, a device and a price. Users, sites and devices
 * each have an effect of their own.
 */
public final class ClickLog {
  private static final int SITES = 300;
  private static final int DEVICES = 5;

  private ClickLog() {}

  /**
   * Writes so many rows, whose users are drawn evenly from so many. The same arguments give the
   * same file.
   */
  public static Path write(Path file, int rows, int users) throws IOException {
    Random random = new Random(0);
    double[] effects =
        DoubleStream.generate(random::nextGaussian).limit((long) users + SITES + DEVICES).toArray();
    try (BufferedWriter out = Files.newBufferedWriter(file)) {
      out.write("user,site,device,price,label\n");
      for (int row = 0; row < rows; row++) {
        int user = random.nextInt(users);
        int site = (int) (SITES * random.nextDouble() * random.nextDouble());
        int device = random.nextInt(DEVICES);
        int price = 50 + random.nextInt(100);
        double score =
            effects[user]
                + effects[users + site]
                + effects[users + SITES + device] / 2
                - price / 50.0;
        int click = random.nextDouble() * (1 + StrictMath.exp(-score)) < 1 ? 1 : 0;
        out.write("u" + user + ",s" + site + ",d" + device + "," + price + "," + click + "\n");
      }
    }
    return file;
  }
}
