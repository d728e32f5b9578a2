import { expect } from 'vitest';

export const NOTIFICATION_FIELDS = 'id kind text createdAt readAt actor { userId name } todoId listId';
export const NOTIFIED = `subscription { notified { ${NOTIFICATION_FIELDS} } }`;

const WAITING = `select id, payload from graphile_worker._private_jobs
  where key like 'notify:%' and attempts < max_attempts order by id`;

/** The jobs that are yet to make notifications from events. */
export const waitingJobs = (server) => server.database.sql(WAITING);

/** Waits until a server that runs jobs has made the notifications of all writes so far. */
export const allTold = (server) => expect.poll(() => waitingJobs(server)).toEqual([]);

/** Runs the waiting jobs on a server that runs none by itself, and returns their payloads. */
export async function runWaitingJobs(server) {
  const jobs = await waitingJobs(server);
  for (const { id, payload } of jobs) {
    await server.app.services.eventNotifier.tell(payload);
    await server.database.sql('select graphile_worker.complete_jobs($1)', [[id]]);
  }
  return jobs.map(({ payload }) => payload);
}

/** A Planner's latest 100 notifications, newest first. */
export async function inboxOf({ client }) {
  return (await client.data(`{ notifications(first: 100) { nodes { ${NOTIFICATION_FIELDS} } } }`)).notifications.nodes;
}

export const textsOf = async (planner) => (await inboxOf(planner)).map(({ text }) => text);

export async function countOf({ client }, unread = null) {
  const query = 'query ($unread: Boolean) { notifications(unread: $unread) { totalCount } }';
  return (await client.data(query, { unread })).notifications.totalCount;
}
