import { Parser } from 'htmlparser2';
import { fromBufferPromise, type Entry, type ZipFile } from 'yauzl';
import { checkLimit } from './limits.ts';
import { damagedWorkbook } from './table.ts';

/** Names come without their namespace prefix. */
interface XmlVisitor {
  open?(name: string, attributes: Record<string, string | undefined>): void;
  text?(content: string): void;
  close?(name: string): void;
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

/** A zip file of XML parts, which are streamed and never held whole. */
export class XmlArchive {
  private readonly zip: ZipFile;
  private readonly entries: Map<string, Entry>;

  private constructor(zip: ZipFile, entries: Map<string, Entry>) {
    this.zip = zip;
    this.entries = entries;
  }

  /** The declared sizes can be trusted: a part that inflates past its own ends its stream with an error. */
  static async open(bytes: Uint8Array): Promise<XmlArchive> {
    const zip = await fromBufferPromise(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    checkLimit('sheets', zip.entryCount);
    const entries = new Map<string, Entry>();
    let inflatedBytes = 0;
    for await (const entry of zip.eachEntry()) {
      checkLimit('inflatedBytes', (inflatedBytes += entry.uncompressedSize));
      entries.set(entry.fileName.toLowerCase(), entry);
    }
    return new XmlArchive(zip, entries);
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  /** Each part can be visited once, so that the work is bounded by the inflated size. */
  async visit(path: string, visitor: XmlVisitor): Promise<void> {
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) throw damagedWorkbook();
    this.entries.delete(path.toLowerCase());
    let depth = 0;
    let sinceTag = 0;
    const parser = new Parser(
      {
        onopentag(name, attributes) {
          sinceTag = 0;
          checkLimit('nesting', ++depth);
          visitor.open?.(localName(name), attributes);
        },
        ontext: (content) => visitor.text?.(content),
        onclosetag(name) {
          depth--;
          visitor.close?.(localName(name));
        },
      },
      { xmlMode: true },
    );
    const decoder = new TextDecoder();
    for await (const chunk of (await this.zip.openReadStreamPromise(entry)) as AsyncIterable<Uint8Array>) {
      checkLimit('tokenBytes', (sinceTag += chunk.length));
      parser.write(decoder.decode(chunk, { stream: true }));
    }
    if (depth !== 0) throw damagedWorkbook();
  }
}
