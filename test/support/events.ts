export const EVENT_FIELDS = `id kind at via listId todoId title count
  actor { userId name } member { userId name } todo { id title } changes { field from to }`;
export const EVENTS = `query ($filter: EventFilter, $first: Int, $after: String) {
  events(filter: $filter, first: $first, after: $after) { nodes { ${EVENT_FIELDS} } pageInfo { hasNextPage endCursor } }
}`;

/** Every event that a Planner can see, oldest first. */
export async function eventsOf({ client }, filter = null, first = 100) {
  const all = [];
  for (let pageInfo = { hasNextPage: true, endCursor: null }; pageInfo.hasNextPage; ) {
    const { events } = await client.data(EVENTS, { filter, first, after: pageInfo.endCursor });
    all.push(...events.nodes);
    pageInfo = events.pageInfo;
  }
  return all.reverse();
}

/** The same in short: `TODO_CREATED Milk`. */
export async function storyOf(planner, filter = null) {
  return (await eventsOf(planner, filter)).map(({ kind, title }) => `${kind} ${title}`);
}

/** The events that a Planner gains while `work` runs. */
export async function eventsDuring(planner, work) {
  const known = new Set((await eventsOf(planner)).map(({ id }) => id));
  await work();
  return (await eventsOf(planner)).filter(({ id }) => !known.has(id));
}
