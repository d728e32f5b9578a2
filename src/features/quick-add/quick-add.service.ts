import { invalidInput } from '../../core/errors.ts';
import { Turns } from '../../core/pacing/turns.ts';
import type { ListDetails } from '../../core/quick-add/named.ts';
import type { QuickAdd } from '../../core/quick-add/quick-add.ts';
import { now } from '../../core/values.ts';
import { callerIdOf, type User } from '../accounts/users/user.ts';
import type { Viewer } from '../accounts/users/viewer.ts';
import type { ListService } from '../lists/list.service.ts';
import { noSuchList } from '../lists/model/access.ts';
import type { TodoList } from '../lists/model/list.ts';
import type { SectionService } from '../lists/section.service.ts';
import type { MemberService } from '../sharing/member.service.ts';
import { todoDraftInput } from '../todos/model/todo.input.ts';
import type { Todo } from '../todos/model/todo.ts';
import type { TodoService } from '../todos/todo.service.ts';

const textsInput = todoDraftInput.pick({ title: true, description: true });

interface Dependencies {
  readonly lists: ListService;
  readonly sections: SectionService;
  readonly members: MemberService;
  readonly todos: TodoService;
}

export interface Line {
  readonly text: string;
  /** For a text that names no list. */
  readonly listId?: string | null;
}

/** Gives the parser in core/quick-add what a user can name. The parser is loaded on first use. */
export class QuickAddService {
  readonly #deps: Dependencies;
  /** A user's lines are read one by one, so that other requests run between them. */
  readonly #turns = new Turns({ user: 1, server: Infinity });

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  parse(user: User, line: Line): Promise<QuickAdd> {
    return this.#turns.run(callerIdOf(user), () => this.#parse(user, line));
  }

  async #parse(user: User, { text, listId = null }: Line): Promise<QuickAdd> {
    const { listNamedIn, parseQuickAdd } = await import('../../core/quick-add/quick-add.ts');
    const lists = await this.#deps.lists.all(user.id);
    if (listId && !lists.some(({ id }) => id === listId)) throw noSuchList(listId);
    const wanted = [listId, listNamedIn(text, lists)];
    const details = new Map<string | null, ListDetails>();
    for (const list of lists.filter(({ id }) => wanted.includes(id)))
      details.set(list.id, await this.#detailsOf(user, list));
    const ofInbox = { sections: [], members: [{ userId: user.id, name: user.name }] };
    const parsed = parseQuickAdd(text, {
      now: now(),
      timeZone: user.timeZone,
      userId: user.id,
      listId,
      lists,
      detailsOf: (id) => details.get(id) ?? ofInbox,
    });
    const [issue] = textsInput.safeParse(parsed).error?.issues ?? [];
    if (!issue) return parsed;
    throw invalidInput([
      { path: ['text'], message: `Its ${String(issue.path[0])} ${issue.message.replace('Must', 'must')}` },
    ]);
  }

  async add({ user, actor }: Viewer, line: Line, id?: string | null): Promise<Todo> {
    const { spans: _spans, ...draft } = await this.parse(user, line);
    return this.#deps.todos.create(actor, { ...draft, id });
  }

  async #detailsOf(user: User, list: TodoList): Promise<ListDetails> {
    const { sections, members } = this.#deps;
    return { sections: await sections.ofList(user.id, list.id), members: await members.ofList(user.id, list) };
  }
}
