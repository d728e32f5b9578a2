import { daysAhead, START_NOTES, timeOn } from '../../icalendar/ical-starts.ts';
import { isSameTime } from '../../icalendar/ical-times.ts';
import { timeLine } from '../../icalendar/ical-writer.ts';
import type { ItemDue } from '../../items/item.ts';
import type { Fields } from './fields.ts';
import { lineEndsOf, revisionOf } from './vtodo-revision.ts';
import { mayStart, startIn } from './vtodo-start.ts';
import { named, type Part, partsOf, replace, textOfParts, todoPartsOf, valueIn } from './vtodo-text.ts';

const HAS_START_NOTE = new RegExp(`^(${START_NOTES.join('|')})[;:]`, 'im');

interface Version {
  readonly text: string;
  readonly fields: Fields;
}

/**
 * Some apps, such as Home Assistant, change one line and send the others back as they were served. Returns the `sent`
 * text with the lines that contradict the change corrected: COMPLETED and PERCENT-COMPLETE after reopening, DTSTART
 * after a new due date, and our notes on DTSTART.
 */
export function withoutLeftovers(sent: Version, served: Version): string {
  const isReopened = served.fields.status === 'COMPLETED' && sent.fields.status !== 'COMPLETED';
  const isMoved = sent.fields.dueDate !== null && !isSameTime(sent.fields, served.fields);
  const hasNotes = HAS_START_NOTE.test(served.text);
  if (!isReopened && !isMoved && !hasNotes) return sent.text;

  const whole = partsOf(sent.text);
  const parts = todoPartsOf(whole);
  const { set } = revisionOf(sent.text, parts, served.fields, sent.fields);
  if (isReopened) {
    const isFull = valueIn({ name: 'VTODO', text: '', parts }, 'PERCENT-COMPLETE').trim() === '100';
    set(isFull ? ['COMPLETED', 'PERCENT-COMPLETE'] : ['COMPLETED'], []);
  }

  const servedParts = isMoved || hasNotes ? todoPartsOf(partsOf(served.text)) : [];
  const [start, servedStart] = [startIn(parts), startIn(servedParts)];
  if (isMoved && start && servedStart && isSameTime(start, servedStart) && named(parts, 'DUE')) {
    const corrected = startAfterMove(start, sent, served);
    if (corrected) set(['DTSTART'], [timeLine('DTSTART', corrected)]);
  }

  if (hasNotes) {
    // The notes hold while DTSTART is as far from DUE as it was, also if the app drops properties that it does not know.
    const kept = startIn(parts);
    const hold = kept && daysAhead(kept, sent.fields) === daysAhead(servedStart, served.fields);
    const notes = lineEndsOf(sent.text)(textOfParts(notesIn(servedParts)).replace(/\r?\n/g, '\r\n'));
    if (!hold) set(START_NOTES, []);
    else if (notesIn(parts).length === 0) replace(parts, [], notes);
  }
  return textOfParts(whole);
}

/** Returns the DTSTART that must replace `start` after the app has moved only DUE, or undefined if `start` can stay. */
function startAfterMove(start: ItemDue, sent: Version, served: Version): ItemDue | undefined {
  const { startDate, rule } = served.fields;
  const isStartDate = startDate === start.dueDate;
  // A start that equals the old due date in our own text was written only because a rule needs one. It moves with the
  // due date.
  const isOurs = isSameTime(start, served.fields) && sent.text.includes('PRODID:-//TodoQL//');
  if (isOurs && (rule || !isStartDate)) return sent.fields;
  if (mayStart(start, sent.fields)) return undefined;
  // A start date outlasts a due date that gains or loses its time.
  const stays = startDate && isStartDate && startDate <= (sent.fields.dueDate ?? '');
  return stays ? timeOn(startDate, sent.fields, start) : sent.fields;
}

function notesIn(parts: readonly Part[]): Part[] {
  return parts.filter(({ name }) => START_NOTES.includes(name));
}
