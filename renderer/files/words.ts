/** A reader's message names a command-line flag. This rewrites it to name the dialog's field instead. */
export function inWindowWords(message: string): string {
  const fields = message
    .replace(/pass --state-order .*/, "put them in their order here")
    .replace(/--layout wide or --layout transposed/, "--layout")
    .replace(/--trace-format RI, MA or DB/, "--trace-format")
    .replace(/\bpass --/g, "set --")
    .replace(
      /(?<=\s)--([a-z])([a-z-]+)/g,
      (_, first: string, rest: string) => `“${first.toUpperCase()}${rest.replaceAll("-", " ")}”`,
    );
  // A message may begin with a file's name, which keeps its case.
  return fields.replace(/^[a-z](?=[a-z']*[ ,])/, (letter) => letter.toUpperCase()).replace(/[^.?]$/, "$&.");
}
