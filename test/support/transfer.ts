import { buffer } from 'node:stream/consumers';
import yauzl from 'yauzl';
import { ZipFile } from 'yazl';
import { postForm } from './files.ts';
import { ALL_FIELDS, Planner } from './planner.ts';

const IMPORT = `mutation ($file: File!, $options: ImportOptions) {
  importTodos(file: $file, options: $options) {
    format created skipped listsCreated warningCount warnings { location message }
  }
}`;
export const EXPORT =
  'query ($format: TodoFormat!, $listId: ID) { exportTodos(format: $format, listId: $listId) { url filename } }';
const DETAILS = `${ALL_FIELDS} list { name color sections { id name } } parent { title } nextOccurrence { title }
  comments(first: 10) { nodes { text authorId createdAt updatedAt } } attachments { filename size createdAt }`;

/** A user who moves todos in and out. */
export class Mover extends Planner {
  static async on(server) {
    return new Mover(await server.newUser());
  }

  /** The reply's code and message, and its data. `name` is the file's. */
  tryImport(content, { name = 'file', ...options } = {}) {
    const form = new FormData();
    form.set('operations', JSON.stringify({ query: IMPORT, variables: { file: null, options } }));
    form.set('map', '{"0":["variables.file"]}');
    form.set('0', new Blob([content]), name);
    return postForm(this.client, form);
  }

  /** The report, with each warning as one text. */
  async import(content, options = {}) {
    const { data, code, message } = await this.tryImport(content, options);
    if (!data) throw new Error(`The import failed: ${code} ${message}`);
    const { warnings, ...report } = data.importTodos;
    return { ...report, warnings: warnings.map(({ location, message }) => `${location}: ${message}`) };
  }

  async link(format, listId = null) {
    return (await this.client.data(EXPORT, { format, listId })).exportTodos;
  }

  async export(format, listId = null) {
    const response = await fetch((await this.link(format, listId)).url);
    if (!response.ok) throw new Error(`The export failed: ${await response.text()}`);
    return Buffer.from(await response.arrayBuffer());
  }

  /** Each list in the user's order, as `Name: loose | Section: a b | Empty:`, with only the top-level todos. */
  async boards() {
    const { lists } = await this.client.data('{ lists { id name position sections { id name } } }');
    const todos = await this.client.allTodos({
      filter: { topLevel: true },
      orderBy: { field: 'POSITION', direction: 'ASC' },
      fields: 'title listId sectionId',
    });
    const column = (listId, { id, name }) => {
      const inside = todos.filter((todo) => todo.listId === listId && todo.sectionId === id);
      return [`${name}:`, ...inside.map(({ title }) => title)].join(' ');
    };
    return lists
      .sort((one, other) => (one.position < other.position ? -1 : 1))
      .map(({ id, name, sections }) => [{ id: null, name }, ...sections].map((each) => column(id, each)).join(' | '));
  }

  /** Adds sections to a list, and returns the ids of all its sections. */
  async addSections(listId, ...names) {
    const query =
      'mutation ($listId: ID!, $name: String!) { createSection(listId: $listId, name: $name) { sections { id } } }';
    let sections = [];
    for (const name of names) ({ sections } = (await this.client.data(query, { listId, name })).createSection);
    return sections.map(({ id }) => id);
  }

  /** Every todo by position, with the names of its list and its parent, and its comments' texts as `notes`. */
  async read(filter = null, orderBy = { field: 'POSITION', direction: 'ASC' }) {
    return (await this.client.allTodos({ filter, orderBy, fields: DETAILS })).map((todo) => ({
      ...todo,
      color: todo.list?.color,
      list: todo.list?.name ?? null,
      section: todo.list?.sections.find(({ id }) => id === todo.sectionId)?.name ?? null,
      parent: todo.parent?.title ?? null,
      rule: todo.recurrence?.rule ?? null,
      due: [todo.dueDate, todo.dueTime, todo.timeZone].filter(Boolean).join(' ') || null,
      comments: todo.comments.nodes,
      notes: todo.comments.nodes.map(({ text }) => text),
    }));
  }
}

/** Imports into a fresh account, and returns the report with that account's `todos`. */
export async function imported(server, content, options = {}) {
  const mover = await Mover.on(server);
  return { ...(await mover.import(content, options)), todos: await mover.read(), mover };
}

export function zipOf(files, options = {}) {
  const zip = new ZipFile();
  for (const [name, content] of Object.entries(files)) zip.addBuffer(Buffer.from(content), name, options);
  zip.end();
  return buffer(zip.outputStream);
}

export async function unzip(bytes) {
  const zip = await yauzl.fromBufferPromise(bytes);
  const files = {};
  for await (const entry of zip.eachEntry())
    files[entry.fileName] = await buffer(await zip.openReadStreamPromise(entry));
  return files;
}

/** A calendar of VTODOs, each given as its lines. */
export function calendarOf(todos, ...lines) {
  const components = todos.flatMap((todo) => ['BEGIN:VTODO', ...todo, 'END:VTODO']);
  return `${['BEGIN:VCALENDAR', 'VERSION:2.0', ...lines, ...components, 'END:VCALENDAR'].join('\r\n')}\r\n`;
}
