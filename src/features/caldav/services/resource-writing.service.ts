import type { User } from '../../accounts/users/user.ts';
import type { FeedService } from '../../feed/feed.service.ts';
import type { AccessService } from '../../lists/access.service.ts';
import { isLive } from '../../todos/model/todo.ts';
import type { TodoService } from '../../todos/todo.service.ts';
import type { Collection } from '../storage/collection.ts';
import { placeOf } from '../storage/resource.ts';
import { readVtodo } from '../vtodo/vtodo-reader.ts';
import { notFound, Refusal } from '../xml/refusal.ts';
import type { Preconditions } from './preconditions.ts';
import { assertPreconditions } from './preconditions.ts';
import type { PutResult } from './resource-put.ts';
import { put, store } from './resource-put.ts';
import type { ResourceStores } from './resource-visit.ts';
import { ResourceVisit, uidConflict } from './resource-visit.ts';

interface Dependencies extends ResourceStores {
  readonly todos: TodoService;
  readonly access: AccessService;
  readonly feed: FeedService;
}

export interface Address {
  readonly collection: Collection;
  readonly name: string;
}

/** Each write is one transaction. It locks the user's change feed before checking permission and preconditions. */
export class ResourceWritingService {
  readonly #deps: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  async put(user: User, { collection, name }: Address, body: Buffer, preconditions: Preconditions): Promise<PutResult> {
    const vtodo = await readVtodo(body, user.timeZone);
    return this.#visit(user, collection, (visit) => put(visit, name, vtodo, preconditions));
  }

  delete(user: User, { collection, name }: Address, preconditions: Preconditions): Promise<void> {
    const { reading, departures } = this.#deps;
    return this.#visit(user, collection, async (visit) => {
      const { tx, editor, place } = visit;
      const found = await visit.find('name', name);
      const live = found.find(({ todo }) => isLive(todo));
      if (live) {
        assertPreconditions(preconditions, await reading.serve(tx, live));
        await editor.trash(live.todo.id);
        return editor.save();
      }
      // The DELETE still succeeds if the client's own earlier request moved the todo, or if the todo was trashed with
      // its parent. An error would stop the client's sync.
      const wasExpected = await departures.setAwaitsDelete(tx, user.id, place, [name], false);
      if (!wasExpected && !found.some(({ todo }) => todo.trashedWithParent)) throw notFound();
    });
  }

  /** Returns true if the move replaced another resource. */
  move(user: User, from: Address, to: Address, preconditions: Preconditions, overwrite: boolean): Promise<boolean> {
    const { reading, departures } = this.#deps;
    return this.#visit(user, to.collection, async (visit) => {
      const { tx, editor } = visit;
      const there = await new ResourceVisit(this.#deps, tx, user, editor, from.collection).live('name', from.name);
      // The todo may already have moved with its parent.
      const wasExpected =
        !there && (await departures.setAwaitsDelete(tx, user.id, placeOf(from.collection), [from.name], false));
      const source = wasExpected ? await visit.live('name', from.name) : there;
      if (!source) throw notFound();
      const served = await reading.serve(tx, source);
      assertPreconditions(preconditions, served);
      const [replaced, twin] = [await visit.live('name', to.name), await visit.live('uid', source.uid)];
      if (wasExpected && to.name === from.name) return false;
      if (replaced?.todo.id === source.todo.id) throw new Refusal(403, 'The destination is the source.');
      if (replaced && !overwrite) throw new Refusal(412, 'There is a task at the destination already.');
      if (twin && ![source, replaced].some((each) => each?.todo.id === twin.todo.id))
        throw uidConflict(to.collection, twin);
      if (replaced) await editor.trash(replaced.todo.id);
      if (!isLive(editor.current(source.todo.id))) throw new Refusal(403, 'The destination is above the source.');
      await store(visit, to.name, await readVtodo(served.text, user.timeZone), served);
      return replaced !== undefined;
    });
  }

  #visit<T>(user: User, collection: Collection, work: (visit: ResourceVisit) => Promise<T>): Promise<T> {
    const { feed, access, todos } = this.#deps;
    return feed.write(user.id, async (tx) => {
      if (collection.listId) await access.enter(tx, user.id, collection.listId, 'EDITOR');
      const editor = todos.editor(tx, user.id);
      const result = await work(new ResourceVisit(this.#deps, tx, user, editor, collection));
      await editor.finish();
      return result;
    });
  }
}
