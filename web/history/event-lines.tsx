import { ChevronsDownUp, ChevronsUpDown } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { clockAt } from '../dates/calendar.ts';
import { formatDue } from '../dates/date-words.ts';
import { counted } from '../ui/counted.ts';
import type { Event } from './event-log.ts';
import type { Reader } from './phrase.ts';
import { sentenceOf } from './sentences.ts';
import { type EventRun, foldedCount } from './timeline.ts';
import './event-lines.css';

/** A quiet line of a todo's history. */
export function EventLine({ event, reader }: { event: Event; reader: Reader }): ReactNode {
  const { actor, beforeTitle, afterTitle } = sentenceOf(event, reader, { namesTodo: false });
  return (
    <li className="event-line">
      <span>
        <bdi>{actor}</bdi>
        {beforeTitle}
        {afterTitle}
      </span>{' '}
      <time dateTime={event.at}>{formatDue(clockAt(Date.parse(event.at), reader.zone), reader.today)}</time>
    </li>
  );
}

export function EventRunLines({ run, reader }: { run: EventRun; reader: Reader }): ReactNode {
  const [isOpen, setIsOpen] = useState(false);
  const folded = foldedCount(run);
  return (
    <>
      {folded > 0 && (
        <li>
          <button type="button" className="event-fold" aria-expanded={isOpen} onClick={() => setIsOpen(!isOpen)}>
            {isOpen ? <ChevronsDownUp /> : <ChevronsUpDown />}
            {isOpen ? 'Show fewer changes' : counted(folded, 'more change')}
          </button>
        </li>
      )}
      {run.events.slice(isOpen ? 0 : folded).map((event) => (
        <EventLine key={event.id} event={event} reader={reader} />
      ))}
    </>
  );
}
