import { MONTH, NUMBER, WEEKDAY } from '../date-words/day-words.ts';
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
  another re dated sent received ordered issued billed happened expires expiring leaving starts ends opens closes runs
`);
/** "Ask if Bob is free on Friday" is not for Friday. */
const HAS_QUESTION = /\b(?:if|whether)\b/;
/** With a weekday, each of these makes a name. */
const NAMES_A_DAY = anyOf(`
  ash black bloody blue casual cyber easter fat freaky girl giving good happy holy man manic maundy meatless mothering palm
  pancake patch remembrance ruby sheffield shrove super taco tgi throwback whit
`);
const CALENDAR_NAME = new RegExp(`^(?:${WEEKDAY}s?|${MONTH}|[ap]m|eod)\\W*$`, 'i');
const STARTS_WITH_WEEKDAY = new RegExp(`^${WEEKDAY}\\b`);
/** These short forms are ordinary words too. */
const UNCLEAR_WEEKDAY = /^(?:wed|weds|sat|sun)$/;
// The words that are left out here, such as "sun" and "may", are too common in titles to be taken for dates.
const DAY = `(?:(?:mon|tues|wednes|thurs|fri|satur|sun)days?|mon|tues?|thu(?:rs?)?|fri|today|tonight|tomm?orr?ow|tmrw?|tmw|weekends?|weekdays?)`;
const ENDS_IN_DATE = new RegExp(`(?:^| )(?:${DAY}|\\d[\\d:.]* ?[ap]m|every(?: \\S+){0,2})\\W*$`);
const HAS_DAY = new RegExp(
  `\\b(?:${DAY}|(?:on|next|this) (?:${WEEKDAY}|week|month|year)|${MONTH}\\.? \\d+|\\d+(?:st|nd|rd|th)? (?:of )?${MONTH}|the \\d\\d?(?:st|nd|rd|th)|days?|weeks?|months?|every)\\b|\\d[/.-]\\d|\\b(?:wed|sat|sun|christmas|xmas|eve|\\d\\d?(?:st|nd|rd|th))$`,
);
const DAY_OF_MONTH = /^(?:on |by )?(?:the )?\d\d?(?:st|nd|rd|th)(?:$| at )/;
/** Each pair matches a title, and a phrase whose meaning that title changes. */
const CHANGED_BY_TITLE: readonly (readonly [title: RegExp, phrase: RegExp])[] = [
  // "a week on Friday"
  [new RegExp(`\\b(?:${NUMBER} (?:week|fortnight)s?|in ${NUMBER} months?)$`), /^(?:on |to)/],
  // "second Tuesday"
  [/\b(?:first|second|third|fourth|1st|2nd|3rd|4th|following|previous|other|alternate)$/, STARTS_WITH_WEEKDAY],
  // "mid next month", "on the 5th next month"
  [/\b(?:mid|late|later|\d\d?(?:st|nd|rd|th))$/, /^(?:next|this) (?:week|month)\b/],
  // "in March on the 5th"
  [new RegExp(`\\b(?:next month|(?:in|next) ${MONTH}),?$`), DAY_OF_MONTH],
  // "twice daily", "tomorrow and then every week"
  [/\b(?:twice|times|\dx|bi|semi|and then)$/, /^(?:every|\w+ly\b)/],
  [/\bbi-?(?:week|month)ly$/, /^/],
  // "5 - 9 March", "March 5 - March 9"
  [/(?:^| )\d\d?(?:st|nd|rd|th)? [-–—]$/, new RegExp(`^(?:\\d\\d?(?:st|nd|rd|th)? ${MONTH}|${MONTH} \\d)`)],
  // "Tomorrow send it by EOD"
  [HAS_DAY, /\b(?:eod|end of (?:the )?day)\b/],
  // "31 Jan 28"
  [/(?:^| )\d\d?(?:st|nd|rd|th)?$/, new RegExp(`^${MONTH} \\d\\d$`)],
  // "Cap retries at 3"
  [/^(?:cap|keep|limit|set)\b(?! (?:up|off|out)\b|.*\b(?:alarm|table)\b)|\b(?:look|stuck)$/, /^at [\d:]+$/],
  // "Cut video at 1:30"
  [/^(?:cut|trim|split|pause)\b.*\b(?:video|clip|audio|song|track|recording)$/, /^at \d+:\d\d$/],
  // "Run 5k in 25 minutes"
  [/(?:\d ?(?:k|km|m)|\bmiles?|\bmarathon)$/, /^in .*(?:min(?:ute)?s?|hours?)$/],
  // "Plan next week"
  [/^(?:plan(?: out)?|schedule|organi[sz]e|budget|review)$/, /^(?:next|this) (?:week(?:end)?|month)$/],
  // "Super Bowl Sunday"
  [/\b(?:super bowl|small business)$/, STARTS_WITH_WEEKDAY],
];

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
    HAS_QUESTION.test(title) ||
    CHANGED_BY_TITLE.some(([inTitle, inPhrase]) => inTitle.test(title) && inPhrase.test(words)) ||
    // "Read Henry the 8th"
    (before.length > 1 && /^\p{Lu}/u.test(previous.text) && /^the \w+$/.test(words)) ||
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
