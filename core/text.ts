/** With a capital first letter. Only a to z change, so that µ or ε stays what it is. */
export const capitalized = (text: string): string => text.replace(/^[a-z]/, (letter) => letter.toUpperCase());
