// Interprets the search text for stored sweeps. Days and times are local.
import { localTime } from "../../../core/units.ts";

const folded = (text: string): string => text.normalize("NFKC").toLowerCase();

/** In the system's language and in English, short and long. */
const MONTHS = Array.from({ length: 12 }, (_, month) =>
  [undefined, "en"].flatMap((locale) =>
    (["short", "long"] as const).map((style) =>
      folded(new Date(2000, month).toLocaleDateString(locale, { month: style })).replace(".", ""),
    ),
  ),
);
const MONTH = `(?:${MONTHS.flat().join("|")})\\.?`;
const [DAY, YEAR] = ["\\d\\d?(?:st|nd|rd|th|\\.)?", "(?:,? \\d{4})?"];
/** A day with its month's name is one term; else each word is. */
const TERMS = new RegExp(`(?:${MONTH} ${DAY}|${DAY} ${MONTH})${YEAR},?(?!\\S)|\\S+`, "gu");
const MONTH_FIRST = /^\D*12/.test(new Date(2000, 11, 24).toLocaleDateString());

/** Without punctuation, leading zeros and ordinals' endings. */
const plain = (term: string): string =>
  term
    .replace(/(?<=\d)(st|nd|rd|th)\b/g, "")
    .split(/[\s,./-]+/)
    .map((part) => part.replace(/^0+(?=\d)/, ""))
    .join(" ")
    .trim();

/** The ways to name a day, its month and its year, as `plain` gives them. */
function namesOf(date: Date, now: Date): string[] {
  const [year, month, day] = [date.getFullYear(), date.getMonth() + 1, date.getDate()];
  const isDaysAgo = (days: number): boolean =>
    new Date(now.getFullYear(), now.getMonth(), now.getDate() - days).toDateString() === date.toDateString();
  // Where both orders make a date, the system's own decides.
  const numeric = [`${month} ${day}`, `${day} ${month}`].filter((_, i) => day > 12 || MONTH_FIRST === (i === 0));
  const worded = MONTHS[month - 1].flatMap((name) => [name, `${name} ${day}`, `${day} ${name}`]);
  return [
    ...[...numeric, ...worded].flatMap((each) => [each, `${each} ${year}`]),
    ...numeric.map((each) => `${each} ${year % 100}`),
    ...[`${year}`, `${year} ${month}`, `${year} ${month} ${day}`],
    ...["today", "yesterday"].filter((_, days) => isDaysAgo(days)),
  ];
}

/** On the 24-hour clock, and on the 12-hour one. */
function timesOf(takenAt: string): string[] {
  const time = localTime(takenAt).slice(11, 19);
  const hour = Number(time.slice(0, 2));
  return [time, ...[hour, hour % 12 || 12].map((each) => `${each}${time.slice(2)}`)];
}

/** A sweep matches if each term is in one of its texts, or names its day, or begins its time as `14:05` does. */
export function sweepSearch(
  search: string,
  now = new Date(),
): (texts: (string | undefined)[], takenAt: string | undefined) => boolean {
  const terms = folded(search).replace(/\s+/g, " ").match(TERMS) ?? [];
  return (texts, takenAt) => {
    const text = folded(texts.join("\n"));
    const isWhen = (term: string, when: string): boolean =>
      /^[ap]m$/.test(term)
        ? new Date(when).getHours() < 12 === (term === "am")
        : term.includes(":")
          ? timesOf(when).some((time) => time.startsWith(term))
          : namesOf(new Date(when), now).includes(plain(term));
    return terms.every((term) => text.includes(term) || (takenAt !== undefined && isWhen(term, takenAt)));
  };
}
