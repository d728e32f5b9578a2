import type { ClockTime } from '../calendar.ts';

// The time of day in a phrase: "5pm", "at 17:30", "noon", "evening".

const PART_OF_DAY = /(?<=\S) (?:in the |at )?(morning|afternoon|evening|night)(?= |$)/;
// These are the hours that Todoist uses.
const HOURS: Readonly<Record<string, number>> = { morning: 9, afternoon: 12, evening: 19, night: 22 };
const CLOCK =
  /(?:^| )(?<cue>at |by |@ ?)?(?:(?<hour>\d\d?)(?:(?<mark>[:.])(?<minute>\d\d))?(?: ?(?<half>[ap])\.?m\.?| o'clock)?|(?<name>noon|midday|midnight))(?= |$)/g;
/** With no "am" or "pm", people mean the afternoon or evening by the hours from 1 to this one. */
const LAST_AFTERNOON_HOUR = 7;

export interface SplitTime {
  /** The phrase without its time. */
  readonly rest: string;
  readonly time: ClockTime | null;
  /** True if only a part of the day was named, such as "evening". */
  readonly isRough: boolean;
}

type Clock = Partial<Record<'cue' | 'hour' | 'mark' | 'minute' | 'half' | 'name', string>>;

/** Takes the time out of a phrase in lower case. Returns undefined if the phrase names a time that does not exist. */
export function splitTime(phrase: string, isTyped: boolean): SplitTime | undefined {
  const spelt = phrase
    .replace(/\btonight\b/, 'today evening')
    .replace(/\bthis (?=morning|afternoon|evening)/, 'today ')
    .replace(/(?<=^ev(?:ery)?!? (?:other )?)(?=morning|afternoon|evening|night)/, 'day ');
  const part = PART_OF_DAY.exec(spelt)?.[1];
  const words = spelt.replace(PART_OF_DAY, '');
  const found = [...words.matchAll(CLOCK)].find(({ groups = {}, index }) => isTime(groups, index > 0));
  if (!found) return { rest: words, time: part ? clockTime(HOURS[part] ?? 0, 0) : null, isRough: part !== undefined };
  const time = timeOf(found.groups ?? {}, part, isTyped);
  const rest = (words.slice(0, found.index) + words.slice(found.index + found[0].length)).trim().replace(/,$/, '');
  return time ? { rest, time, isRough: false } : undefined;
}

/** "3:16" may be a verse, "at 20" a temperature and "Noon" part of a name. Such words count only after a day. */
function isTime({ cue, hour = '', mark, minute, half, name }: Clock, followsDay: boolean): boolean {
  if (half) return true;
  if (name) return followsDay || cue !== undefined;
  if (mark === '.') return followsDay && cue !== undefined;
  if (mark) return followsDay || cue !== undefined || minute === '00' || /^0\d/.test(hour);
  return cue !== undefined && cue !== 'by ' && (followsDay || (Number(hour) >= 1 && Number(hour) <= 12));
}

function timeOf(
  { hour: digits = '', minute: minutes = '0', half, name }: Clock,
  part: string | undefined,
  isTyped: boolean,
): ClockTime | undefined {
  // Whoever types "Friday at midnight" means the end of Friday.
  if (name) return name !== 'midnight' ? clockTime(12, 0) : isTyped ? clockTime(23, 59) : clockTime(0, 0);
  const [hour, minute] = [Number(digits), Number(minutes)];
  if (minute > 59 || hour > (half ? 12 : 23) || (half && hour === 0)) return undefined;
  // "Tonight at 1am" is not today's 01:00.
  if (half === 'a' && (part === 'evening' || part === 'night')) return undefined;
  if (half) return clockTime((hour % 12) + (half === 'p' ? 12 : 0), minute);
  if (hour > 12 || digits.startsWith('0') || part === 'morning') return clockTime(hour, minute);
  // "Friday night at 1" is on Saturday for some, and on Friday for others.
  if (part && part !== 'afternoon' && hour % 12 < 4) return undefined;
  const isLater = part !== undefined || (isTyped && hour <= LAST_AFTERNOON_HOUR);
  return clockTime(isLater ? (hour % 12) + 12 : hour, minute);
}

function clockTime(hour: number, minute: number): ClockTime {
  return [hour, minute, 0].map((part) => String(part).padStart(2, '0')).join(':');
}
