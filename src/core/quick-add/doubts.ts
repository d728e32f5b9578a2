import { MONTH, WEEKDAY } from '../date-words/day-words.ts';
import type { Word } from './words.ts';
import { textOf } from './words.ts';

// A wrong date is worse than none. These rules find the phrases that read as a date, but may belong to the title.

function anyOf(words: string): RegExp {
  return new RegExp(`^(?:${words.trim().split(/\s+/).join('|')})$`);
}

/** After one of these, a date says what the todo is about: "slides for Monday", "move it to Friday". */
const LEADS_ON = anyOf(`
  the my your our his their about after and at before beginning between called during each ending every except for from last like
  named next nor not of or past per since starting than through thru till til to until versus vs was is were with [&/+=]
`);
/** With a weekday, each of these makes a name. */
const NAMES_A_DAY = anyOf(`
  ash black bloody blue casual cyber easter fat freaky girl giving good holy man manic maundy mothering palm pancake patch
  ruby sheffield shrove super taco throwback whit
`);
const CALENDAR_NAME = new RegExp(`^(?:${WEEKDAY}s?|${MONTH}|[ap]m)\\W*$`, 'i');
const STARTS_WITH_WEEKDAY = new RegExp(`^${WEEKDAY}\\b`);
/** These short forms are ordinary words too. */
const UNCLEAR_WEEKDAY = /^(?:wed|weds|sat|sun)$/;
// The words that are left out here, such as "sun" and "may", are too common in titles to be taken for dates.
const DAY = `(?:(?:mon|tues|wednes|thurs|fri|satur|sun)days?|mon|tues?|thu(?:rs?)?|fri|today|tonight|tomorrow|tmrw?|weekends?|weekdays?)`;
const ENDS_IN_DATE = new RegExp(`(?:^| )(?:${DAY}|\\d[\\d:.]* ?[ap]m|every(?: \\S+){0,2})\\W*$`);
const HAS_DAY = new RegExp(
  `\\b(?:${DAY}|(?:on|next|this) (?:${WEEKDAY}|week|month|year)|${MONTH}\\.? \\d+|\\d+(?:st|nd|rd|th)? (?:of )?${MONTH}|the \\d\\d?(?:st|nd|rd|th)|days?|weeks?|months?|every)\\b|\\d[/.-]\\d|\\b(?:wed|sat|sun)$`,
);

/** True if `phrase`, which reads as a date, should stay in the title. `before` are the words that would be left. */
export function isInDoubt(before: readonly Word[], phrase: readonly Word[], namesDay: boolean): boolean {
  const previous = before.at(-1);
  const words = textOf(phrase).toLowerCase();
  if (UNCLEAR_WEEKDAY.test(words)) return true;
  if (!previous || previous.isLiteral) return false;
  const title = textOf(before.filter(({ isLiteral }) => !isLiteral)).toLowerCase();
  const last = previous.text.toLowerCase();
  return (
    LEADS_ON.test(last) ||
    // "Pick a Friday", but not "Plan A"
    (previous.text === 'a' && before.length > 1) ||
    (NAMES_A_DAY.test(last) && STARTS_WITH_WEEKDAY.test(words)) ||
    isPartOfName(before, phrase) ||
    // The phrase is only the end of a date that could not be read.
    ENDS_IN_DATE.test(title) ||
    // A time alone means today, which is wrong for "Tomorrow call mum at 5".
    (!namesDay && HAS_DAY.test(title))
  );
}

/** True for "USA Today" and "Around the World in 80 Days": a word has a capital that it does not need, as has the one before. */
function isPartOfName(before: readonly Word[], phrase: readonly Word[]): boolean {
  const hasCapital = ({ text }: Word): boolean => /^\p{Lu}/u.test(text);
  const isAllCapitals = !/\p{Ll}/u.test(textOf([...before, ...phrase]));
  const followsCapital = before.slice(1).slice(-1).some(hasCapital) || phrase.slice(1).some(hasCapital);
  return !isAllCapitals && followsCapital && phrase.some((word) => hasCapital(word) && !CALENDAR_NAME.test(word.text));
}
