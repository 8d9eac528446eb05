// Escapes any text so that pdflatex can typeset it with no package.

const COMMANDS: Partial<Record<string, string>> = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  '"': "''",
  "`": "'",
  "<": "$<$",
  ">": "$>$",
  "|": "$|$",
  "−": "$-$",
  "–": "--",
  "±": "$\\pm$",
  "°": "$^\\circ$",
  "′": "$'$",
  "·": "$\\cdot$",
  "∞": "$\\infty$",
  Γ: "$\\Gamma$",
  Ω: "$\\Omega$",
  ε: "$\\varepsilon$",
  δ: "$\\delta$",
  µ: "$\\mu$",
  μ: "$\\mu$",
  ß: "\\ss{}",
  ø: "\\o{}",
  Ø: "\\O{}",
};

/** Unicode's combining marks, and the accents that set them. */
const ACCENTS: Partial<Record<string, string>> = {
  "\u0300": "`",
  "\u0301": "'",
  "\u0302": "^",
  "\u0303": "~",
  "\u0308": '"',
  "\u030a": "r",
  "\u030c": "v",
  "\u0327": "c",
};

/** A character that the standard fonts lack shows as its code point. */
export function latexText(text: string): string {
  return [...text.normalize().replace(/[\s\p{Cc}]+/gu, " ")]
    .map((character) => {
      if (/[#$%&_{}]/.test(character)) return `\\${character}`;
      // After `\\`, these would be read as options of the line break.
      if (/[[\]*]/.test(character)) return `{${character}}`;
      if (COMMANDS[character] ?? /[ -~]/.test(character)) return COMMANDS[character] ?? character;
      const [, letter, mark] = /^([a-z])(.)$/iu.exec(character.normalize("NFD")) ?? [];
      if (ACCENTS[mark]) return `\\${ACCENTS[mark]}{${letter}}`;
      return `(U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")})`;
    })
    .join("");
}

export const latexComment = (text: string): string => `% ${text.replace(/[\s\p{Cc}]+/gu, " ")}`;
