package dev.interleave.instrument;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * The sites, by the number that rewritten code passes to its hooks. The JDK's come first, from the patch, and each is
 * decoded only when it is reached.
 */
public final class SiteTable {

  /** All sites of the internal zone share this number, and it also stands for "no site". */
  public static final int INTERNAL = 0;

  private final byte[] stored;
  private final int storedCount;
  private final List<Site> added = new ArrayList<>();

  SiteTable() {
    stored = new byte[0];
    storedCount = 0;
    Site.Method anywhere = new Site.Method("java/lang/Object", "", "()V", "");
    added.add(new Site(Site.Kind.LOCK, Site.Order.SYNC, Zone.INTERNAL, anywhere, 0, -1, "", "", 'V', false, 0));
  }

  SiteTable(byte[] encoded) {
    stored = encoded;
    storedCount = ByteBuffer.wrap(encoded).getInt();
  }

  synchronized int add(Site site) {
    added.add(site);
    return storedCount + added.size() - 1;
  }

  public synchronized Site get(int id) {
    if (id >= storedCount) return added.get(id - storedCount);
    int start = Integer.BYTES * (storedCount + 1) + ByteBuffer.wrap(stored).getInt(Integer.BYTES * (id + 1));
    try {
      return read(new DataInputStream(new ByteArrayInputStream(stored, start, stored.length - start)));
    } catch (IOException cause) {
      throw new UncheckedIOException("The cached JDK patch is damaged", cause);
    }
  }

  /** The count, the offset of each site, and the sites. */
  byte[] encode() throws IOException {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    DataOutputStream index = new DataOutputStream(all);
    DataOutputStream out = new DataOutputStream(body);
    index.writeInt(added.size());
    for (Site site : added) {
      index.writeInt(out.size());
      write(site, out);
    }
    body.writeTo(all);
    return all.toByteArray();
  }

  private static void write(Site site, DataOutputStream out) throws IOException {
    out.writeByte(site.kind().ordinal());
    out.writeByte(site.order().ordinal());
    out.writeByte(site.zone().ordinal());
    out.writeUTF(site.method().className());
    out.writeUTF(site.method().name());
    out.writeUTF(site.method().file());
    out.writeInt(site.line());
    out.writeUTF(site.owner());
    out.writeUTF(site.name());
    out.writeChar(site.type());
    out.writeBoolean(site.isStatic());
    out.writeShort(site.ordinal());
  }

  private static Site read(DataInputStream in) throws IOException {
    return new Site(
      Site.Kind.values()[in.readByte()],
      Site.Order.values()[in.readByte()],
      Zone.values()[in.readByte()],
      new Site.Method(in.readUTF(), in.readUTF(), "", in.readUTF()),
      in.readInt(),
      -1,
      in.readUTF(),
      in.readUTF(),
      in.readChar(),
      in.readBoolean(),
      in.readUnsignedShort()
    );
  }
}
