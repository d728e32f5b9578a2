import assert from 'node:assert/strict';
import { randomInt, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { ask } from './client.ts';
import { changesSoFar } from './load.ts';
import type { Rig } from './rig.ts';
import type { Owner } from './seed.ts';
import { NOUNS } from './text.ts';
import { isWrite, PAGE_SIZE, type Workload } from './workloads.ts';

const QUIET_MS = 100;

type Todo = Record<'id' | 'title' | 'createdAt' | 'updatedAt', string>;

const STORED = `
  select id, title, description, status, ('{NONE,LOW,MEDIUM,HIGH}'::text[])[priority + 1] as priority, tags,
    due_date::text as "dueDate", version, created_at as "createdAt", updated_at as "updatedAt"
  from todos
  where owner_id = $1 and id = coalesce($2, id) and strpos(search_text, $3) > 0
    and (not $4 or change_seq = (select change_counter from users where id = $1))
  order by created_at desc, created_seq desc limit ${PAGE_SIZE}`;

const any = <T>(list: readonly T[]): T => list[randomInt(list.length)] as T;

/** wrk ends with requests in flight, and the server that it loaded may still be writing them. */
async function writesToEnd(rig: Rig): Promise<void> {
  const before = await changesSoFar(rig);
  await sleep(QUIET_MS);
  if ((await changesSoFar(rig)) !== before) await writesToEnd(rig);
}

/** Sends each operation once, and compares every field of the reply with the rows. */
export async function verify(rig: Rig, url: string, owners: readonly Owner[], workload: Workload): Promise<void> {
  await writesToEnd(rig);
  for (const operation of new Set(workload.operations)) {
    const owner = any(owners);
    const variables = JSON.parse(
      JSON.stringify(operation.variables)
        .replace('<ID>', any(owner.todoIds))
        .replace('<WORD>', any(NOUNS))
        .replace('<N>', randomUUID()),
    );
    const reply = await ask<(Todo & { nodes?: Todo[] }) | null>(url, owner.bearer, operation.query, variables);
    // Servers write the same moment in different ways.
    const todos = (reply?.nodes ?? (reply ? [reply] : [])).map((todo) => ({
      ...todo,
      createdAt: new Date(todo.createdAt),
      updatedAt: new Date(todo.updatedAt),
    }));
    // A written todo is the one that bears its owner's change counter.
    const stored = await rig.sql<Todo>(STORED, [
      owner.id,
      variables.id,
      variables.filter?.search ?? '',
      isWrite(operation),
    ]);
    assert.equal(stored.length, operation.todos);
    assert.deepEqual(todos, stored);
    if (isWrite(operation)) assert.partialDeepStrictEqual(stored[0], variables.input);
  }
}
