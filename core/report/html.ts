/** Markup that is safe to put in a page as it stands. */
export class Html {
  constructor(readonly markup: string) {}
}

type Content = Html | string | false | undefined | readonly Content[];

/** A tag for templates. Whatever is put into one is escaped, unless it is `Html` itself. */
export function markup(parts: TemplateStringsArray, ...contents: Content[]): Html {
  return new Html(parts.reduce((page, part, i) => page + render(contents[i - 1]) + part));
}

function render(content: Content): string {
  if (!content) return "";
  if (content instanceof Html) return content.markup;
  if (typeof content !== "string") return content.map(render).join("");
  return content.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/**
 * JSON for a `<script type="application/json">`, escaped so that no text can close the element. NaN and infinities
 * become null.
 */
export function scriptJson(value: unknown): Html {
  const plain = (_: string, each: unknown): unknown =>
    ArrayBuffer.isView(each) ? Array.from(each as Float64Array) : each;
  return new Html(JSON.stringify(value, plain).replaceAll("<", "\\u003c"));
}
