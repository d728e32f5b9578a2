import { expect } from 'vitest';
import { CHORE } from './random-edits.ts';

/** Returns the texts that a mutation writes, as pairs of a field and its value. A deletion writes null. */
function writesOf({ name, variables, init, reply }) {
  const { input = {}, text } = variables;
  const ids = variables.ids ?? [variables.id ?? input.id];
  if (name === 'AddAttachment') return [[`${reply.data.addAttachment.id} file`, init.body.get('0').name.slice(0, -4)]];
  if (name === 'DeleteAttachment') return [[`${ids[0]} file`, null]];
  if (/^(Create|Rename|Delete)Section$/.test(name)) return [[`${ids[0]} name`, variables.name ?? null]];
  if (name.endsWith('SavedFilter'))
    return variables.query && !variables.name ? [] : [[`${ids[0]} name`, variables.name ?? null]];
  const fields = name.endsWith('Comment') ? { text: text ?? null } : input;
  return ['title', 'description', 'name', 'text']
    .filter((field) => field in fields)
    .flatMap((field) => ids.map((id) => [`${id} ${field}`, fields[field]]));
}

/** Records what users type and what the server accepts, and checks the one against the other. */
export class Ledger {
  #prefix;
  #made = 0;
  #typed = new Set();
  #accepted = [];
  #wrongUsers = [];
  #ticked = new Set();
  /** For each outbox, the texts in the order in which they were put into it. An undo puts an old text in again. */
  #queued = new Map();

  constructor(prefix) {
    this.#prefix = prefix;
  }

  /** Returns a text that is used nowhere else. */
  type = () => `${this.#prefix}-${String(this.#made++).padStart(4, '0')}`;

  noteEdit({ store: { database } }, { kind, todo, patch, text, list, section, filter, upload, ids }) {
    if (kind === 'complete') for (const id of ids) this.#ticked.add(id);
    const named = {
      createList: list,
      createFilter: filter,
      createSection: section,
      renameSection: section,
      restoreSection: section,
    }[kind];
    const name = (named ?? patch)?.name;
    const file = kind === 'attach' ? upload.filename.slice(0, -4) : undefined;
    const main = todo?.title ?? patch?.title ?? patch?.description ?? text ?? name ?? file;
    const texts = [main, todo?.description].filter(Boolean);
    this.#queued.set(database.name, [...(this.#queued.get(database.name) ?? []), ...texts]);
    for (const each of texts) this.#typed.add(each);
  }

  noteRequest = (request) => {
    const { tab, init, type, reply, isLate } = request;
    const payload = init.headers.get('authorization')?.split('.')[1];
    if (payload && JSON.parse(Buffer.from(payload, 'base64url')).sub !== tab.user.user.id)
      this.#wrongUsers.push(request.name);
    // A create that arrives late is accepted, but writes nothing if its retry came first.
    if (type !== 'mutation' || reply.errors || (isLate && request.name === 'CreateTodo')) return;
    for (const [field, text] of writesOf(request)) {
      // A late retry of an edit that had arrived already is accepted too, as long as it changes nothing.
      if (isLate && this.#accepted.findLast((write) => write.field === field)?.text === text) continue;
      this.#accepted.push({ outbox: tab.store.database.name, request, field, text });
    }
  };

  async expectKept(server, notices) {
    expect(this.#wrongUsers, 'requests that went out as another user').toEqual([]);
    const rows = await this.#storedTexts(server);
    const isOverwritten = (text) =>
      this.#accepted.some(
        (write, index) =>
          write.text === text &&
          this.#accepted.slice(index + 1).some((later) => later.field === write.field && later.text !== text),
      );
    const isKept = (text) =>
      rows.some((row) => row.text === text) ||
      notices.some((notice) => notice.text?.includes(text)) ||
      isOverwritten(text);
    expect(
      [...this.#typed].filter((text) => !isKept(text)),
      'lost texts',
    ).toEqual([]);

    const single = rows.filter(({ isChore }) => !isChore).map(({ text }) => text);
    expect(
      single.filter((text, index) => single.indexOf(text) < index),
      'doubled texts',
    ).toEqual([]);
    const chores = [...new Set(rows.filter(({ isChore }) => isChore).map(({ id }) => id))];
    expect(chores.length - chores.filter((id) => this.#ticked.has(id)).length, 'chores never ticked').toBeLessThan(2);
    this.#expectOrder();
  }

  #expectOrder() {
    for (const [outbox, queue] of this.#queued) {
      const once = queue.filter((text) => queue.indexOf(text) === queue.lastIndexOf(text));
      const arrived = this.#accepted.filter((write) => write.outbox === outbox && once.includes(write.text));
      // A request may have two texts, and its first stands for it.
      const texts = [...Map.groupBy(arrived, ({ request }) => request).values()].map(([{ text }]) => text);
      expect(texts, 'the order of arrival').toEqual(
        texts.toSorted((one, other) => once.indexOf(one) - once.indexOf(other)),
      );
    }
  }

  #storedTexts({ database }) {
    return database.sql(
      `select * from (
         select id, unnest(array[title, description]) as text, $2 = any(tags) as "isChore" from todos
         union all select id, text, false from comments
         union all select id, name, false from lists
         union all select id, name, false from deleted_lists
         union all select id, name, false from sections
         union all select id, name, false from saved_filters
         union all select id, name, false from deleted_list_sections
         union all select id, replace(filename, '.png', ''), false from attachments
       ) as stored where text like $1`,
      [`${this.#prefix}-%`, CHORE],
    );
  }
}
