import type { EventDraft } from '../model/event.ts';

const COLUMNS = 'place_id, at, actor_id, todo_id, member_id, count, kind, via, title, changes';

/** Builds the insert of the events in the SQL value `json`, which `eventsAsJson` has made. */
export function insertEvents(json: string): string {
  return `insert into events (${COLUMNS}) select ${COLUMNS} from json_populate_recordset(null::events, ${json})`;
}

export function eventsAsJson(events: readonly EventDraft[]): string {
  return JSON.stringify(
    events.map(({ placeId, at, actorId, todoId, memberId, count, kind, via, title, changes }) => ({
      place_id: placeId,
      at,
      actor_id: actorId,
      todo_id: todoId,
      member_id: memberId ?? undefined,
      count: count ?? undefined,
      kind,
      via,
      title,
      changes,
    })),
  );
}

/** Moves the sequence past all stored ids after a restore, because a backup does not include sequences. */
export const ADVANCE_EVENT_IDS = `select setval(pg_get_serial_sequence('events', 'id'), (select max(id) from events))`;
