/**
 * Finds a `RecipientEvent` for each user who is to be told of one of the events with the places $1 and the ids $2.
 * It leaves out a user who joined the list after the event. The insert checks whether a user can still see the list.
 */
export const RECIPIENT_EVENTS = `select events.id as "eventId", events.at, events.todo_id as "todoId", events.place_id as "listId",
    case when events.todo_id is null then lists.name else events.title end as title, told.action, told.user_id as "userId"
  from unnest($1::uuid[], $2::bigint[]) as wanted (place_id, id)
  join events using (place_id, id)
  join lists on lists.id = events.place_id
  left join todos on todos.id = events.todo_id
  cross join lateral (
    select 'ASSIGNED', events.member_id where events.todo_id is not null
    union select 'COMPLETED', unnest(array[todos.created_by_id, todos.assignee_id]) where events.kind = 'TODO_COMPLETED'
    union select 'COMMENTED', unnest(array[todos.created_by_id, todos.assignee_id] || array(
        select author_id from comments where comments.todo_id = events.todo_id and comments.created_at <= events.at))
      where events.kind = 'COMMENT_ADDED'
    union select 'JOINED', lists.owner_id where events.kind = 'MEMBER_JOINED'
  ) as told (action, user_id)
  where told.user_id <> events.actor_id and events.id > coalesce((
    select max(joined.id) from events as joined
    where joined.member_id = told.user_id and joined.kind = 'MEMBER_JOINED' and joined.place_id = events.place_id), 0)
  order by events.id, told.action`;
