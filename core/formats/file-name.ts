/** In characters: at four bytes each, a name with its endings stays under the 255 bytes that disks allow. */
const LONGEST = 48;
const WINDOWS_DEVICES = /^(con|prn|aux|nul|(com|lpt)[\d¹²³])(?=$|\.)/i;

/** A user's words as a name that Windows, macOS and Linux all take, and that is never a path, an option or hidden. */
export function fileStem(text: string): string {
  const words = text
    .normalize("NFC")
    .replace(/[^\p{L}\p{N}\p{M}._+-]+/gu, "_")
    .replace(/^[._+-]+/, "");
  const stem = [...words]
    .slice(0, LONGEST)
    .join("")
    .replace(/[._]+$/, "");
  return stem.replace(WINDOWS_DEVICES, "$1_") || "unnamed";
}
