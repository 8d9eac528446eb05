// As much of XML as a workbook needs: its tags in order, each with the text that follows it.

/** `name` has no namespace, and a closing tag's begins with `/`. An empty element is opened and then closed. */
type OnTag = (name: string, attributes: string, text: string) => void;

const PIECE = 1 << 20;
const OPENING = "<".charCodeAt(0);
const TAG = /<(\/?)(?:\w{1,40}:)?([a-z]\w{0,40})([^<>]*)>([^<]*)/gi;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** Decodes the XML a piece at a time, since a sheet's XML is many times as large as its values. */
export function forEachTag(bytes: Uint8Array | undefined, onTag: OnTag): void {
  const decoder = new TextDecoder();
  for (let start = 0, end; bytes && start < bytes.length; start = end) {
    end = bytes.indexOf(OPENING, start + PIECE);
    if (end < 0) end = bytes.length;
    const piece = decoder.decode(bytes.subarray(start, end));
    const tags = new RegExp(TAG);
    for (let tag; (tag = tags.exec(piece));) {
      const isEmpty = tag[3].endsWith("/");
      onTag(tag[1] ? `/${tag[2]}` : tag[2], tag[3], isEmpty ? "" : tag[4]);
      if (isEmpty) onTag(`/${tag[2]}`, "", "");
    }
  }
}

export function unescaped(text: string): string {
  return text.replace(/&(?:(\w{2,4})|#(x?[\da-f]{1,5}));/gi, (whole, name?: string, code?: string) =>
    name ? (ENTITIES[name] ?? whole) : String.fromCodePoint(Number(code!.replace(/^x/i, "0x")) || 63),
  );
}

/** Makes the function that finds one attribute, in any namespace, among a tag's. */
export function attribute(name: string): (attributes: string) => string | undefined {
  const pattern = new RegExp(`[\\s:]${name}=(?:"([^"]*)|'([^']*))`);
  return (attributes) => {
    const found = pattern.exec(attributes);
    return found ? (found[1] ?? found[2]) : undefined;
  };
}
