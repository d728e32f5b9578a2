// The peers are JavaScript because Node's type stripper would count towards their memory.
import { createVerifier } from 'fast-jwt';
import pg from 'pg';

export const PRIORITIES = ['NONE', 'LOW', 'MEDIUM', 'HIGH'];

export const pool = new pg.Pool({
  connectionString: process.env.DATABASE_URL,
  max: Number(process.env.DATABASE_POOL_SIZE),
  idleTimeoutMillis: 60_000,
});

// TodoQL remembers the tokens that it has verified, so the peers may too.
const verify = createVerifier({ key: process.env.JWT_SECRET, algorithms: ['HS256'], cache: true });

export function contextOf({ authorization = '' }) {
  return { userId: verify(authorization.slice('Bearer '.length)).id };
}

/** The line of TodoQL's banner that the harness waits for. */
export function announce(server) {
  console.error(`Address  http://127.0.0.1:${server.address().port}/graphql`);
}

export const INPUT_TYPES = `
  enum TodoPriority { ${PRIORITIES.join(' ')} }
  input TodoFilter { search: String }
  input CreateTodoInput { title: String!, description: String, priority: TodoPriority, tags: [String!] }
  input UpdateTodoInput { title: String }`;

export const TODO_TYPE_FIELDS = `
  id: ID!, title: String!, description: String, status: String!, priority: TodoPriority!, tags: [String!]!,
  dueDate: String, version: Int!, createdAt: String!, updatedAt: String!`;

// Formatting in SQL spares a Date for each column, as it does in TodoQL.
const instant = (column) => `to_char(${column} at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;
export const COLUMNS = `
  id, title, description, status, ('{${PRIORITIES}}'::text[])[priority + 1] as priority, to_json(tags) as tags,
  to_char(due_date::timestamp, 'YYYY-MM-DD') as "dueDate", version,
  ${instant('created_at')} as "createdAt", ${instant('updated_at')} as "updatedAt"`;

export function prepared(name, text) {
  return async (...values) => (await pool.query({ name, text, values })).rows;
}

export function patternsOf(search) {
  const words = search.toLowerCase().match(/\S+/g) ?? [];
  return words.map((word) => `%${word.replace(/[\\%_]/g, '\\$&')}%`);
}

// A write and its change counter are one statement: one round trip, and no BEGIN or COMMIT.
const RAISED = `with raised as (
  update users set change_counter = change_counter + 1 where id = $1 returning change_counter as seq
)`;

const insert = prepared(
  'insert',
  `${RAISED} insert into todos (id, owner_id, created_seq, change_seq, created_at, updated_at, version, status,
    title, description, priority, tags, search_text)
  select gen_random_uuid(), $1, seq, seq, now(), now(), 1, 'PENDING', $2, $3, $4, $5, $6 from raised
  returning ${COLUMNS}`,
);

const update = prepared(
  'update',
  `${RAISED} update todos set change_seq = seq, version = version + 1, updated_at = now(), title = coalesce($3, title),
    search_text = lower(coalesce($3, title) || ' ' || coalesce(description, ''))
  from raised where id = $2 and owner_id = $1 and deleted_at is null
  returning ${COLUMNS}`,
);

export async function createTodo(userId, { title, description, priority, tags }) {
  const searchText = `${title} ${description ?? ''}`.toLowerCase();
  return (await insert(userId, title, description, PRIORITIES.indexOf(priority ?? 'NONE'), tags ?? [], searchText))[0];
}

export async function updateTodo(userId, id, { title }) {
  return (await update(userId, id, title))[0];
}
