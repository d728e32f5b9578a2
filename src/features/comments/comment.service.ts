import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { DomainError, idTaken } from '../../core/errors.ts';
import { groupBy } from '../../core/pacing/batches.ts';
import type { Page, PageRequest } from '../../core/paging.ts';
import { paginate } from '../../core/paging.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { Actor } from '../accounts/users/actor.ts';
import type { FeedService } from '../feed/feed.service.ts';
import { bytesOf, type TextQuotaRepository } from '../quota/text-quota.repository.ts';
import type { Todo } from '../todos/model/todo.ts';
import type { TodoService } from '../todos/todo.service.ts';
import type { TodoIdService } from '../todos/todo-id.service.ts';
import type { CommentRepository } from './comment.repository.ts';
import type { Comment, ListedComment } from './comment.ts';
import { MAX_COMMENTS_PER_TODO } from './comment.ts';

/** Writing a comment raises its todo's version, so the change reaches the feed of everyone who can see the todo. */
export class CommentService {
  readonly #comments: CommentRepository;
  readonly #todos: TodoService;
  readonly #ids: TodoIdService;
  readonly #feed: FeedService;
  readonly #quota: TextQuotaRepository;

  constructor(
    comments: CommentRepository,
    todos: TodoService,
    ids: TodoIdService,
    feed: FeedService,
    quota: TextQuotaRepository,
  ) {
    this.#quota = quota;
    this.#comments = comments;
    this.#todos = todos;
    this.#ids = ids;
    this.#feed = feed;
  }

  ofTodo(
    userId: string,
    { id: todoId }: Pick<Todo, 'id'>,
    request: PageRequest & { withText: boolean },
  ): Promise<Page<ListedComment>> {
    return paginate<ListedComment, number>(request, {
      position: z.int(),
      positionOf: ({ rank }) => rank,
      read: (slice) =>
        // An inclusive slice only asks whether there is another page, so it needs no texts.
        this.#comments.list({ userId, todoId }, slice, request.withText && !slice.inclusive),
      count: () => this.#comments.count({ userId, todoId }),
    });
  }

  /** If `chosenId` is the id of a comment that the user can see, returns that comment, so a retry is safe. */
  add(actor: Actor, todoId: string, text: string, chosenId?: string | null): Promise<Comment> {
    const { userId } = actor;
    return this.#feed.write(userId, async (tx) => {
      const stored = chosenId && (await this.#lookUp(tx, userId, chosenId));
      if (stored) return stored;
      const todo = await this.#todos.revise(tx, actor, todoId, { kind: 'COMMENT_ADDED' });
      if ((await this.#comments.countOn(tx, todoId)) >= MAX_COMMENTS_PER_TODO)
        throw new DomainError('LIMIT_EXCEEDED', `A todo may have ${MAX_COMMENTS_PER_TODO} comments at most.`);
      const times = { createdAt: todo.updatedAt, updatedAt: todo.updatedAt };
      const comment = { id: chosenId ?? randomUUID(), todoId, authorId: userId, rank: todo.version, text, ...times };
      await this.#quota.charge(tx, todo.ownerId, bytesOf(text));
      await this.#comments.insert(tx, comment);
      return comment;
    });
  }

  update(actor: Actor, id: string, text: string): Promise<Comment> {
    const { userId } = actor;
    return this.#change(userId, id, async (tx, comment) => {
      if (comment.authorId !== userId)
        throw new DomainError('FORBIDDEN', 'Only its author may change a comment.', { id });
      if (text === comment.text) return comment;
      const { updatedAt, ownerId } = await this.#todos.revise(tx, actor, comment.todoId, { kind: 'COMMENT_UPDATED' });
      await this.#quota.charge(tx, ownerId, bytesOf(text) - bytesOf(comment.text));
      const next = { ...comment, text, updatedAt };
      await this.#comments.update(tx, next);
      return next;
    });
  }

  delete(actor: Actor, id: string): Promise<Comment> {
    const { userId } = actor;
    return this.#change(userId, id, async (tx, comment, todo) => {
      if (comment.authorId !== userId && todo.ownerId !== userId)
        throw new DomainError('FORBIDDEN', 'Only its author or the list’s owner may delete a comment.', { id });
      await this.#todos.revise(tx, actor, todo.id, { kind: 'COMMENT_DELETED' });
      await this.#comments.delete(tx, id);
      return comment;
    });
  }

  /** Stores the comments of todos that `tx` has just imported, and counts them against the owner's text quota. */
  async adopt(tx: Transaction, ownerId: string, comments: readonly Comment[]): Promise<void> {
    await this.#quota.charge(
      tx,
      ownerId,
      comments.reduce((sum, { text }) => sum + bytesOf(text), 0),
    );
    await this.#comments.insertMany(tx, comments);
  }

  /**
   * Saves, as comments, texts that a todo would otherwise lose by the write that `tx` has just made. They are placed
   * before the todo's other comments, and MAX_COMMENTS_PER_TODO is not checked.
   */
  async addFirst(tx: Transaction, todo: Todo, authorId: string, texts: readonly string[]): Promise<void> {
    if (texts.length === 0) return;
    const { id: todoId, ownerId, updatedAt } = todo;
    const first = Math.min(0, await this.#comments.lowestRank(tx, todoId)) - texts.length;
    const same = { todoId, authorId, createdAt: updatedAt, updatedAt };
    await this.adopt(
      tx,
      ownerId,
      texts.map((text, index) => ({ ...same, id: randomUUID(), rank: first + index, text })),
    );
  }

  /**
   * Clears the author of a user's comments on other users' todos, before the user is erased. The foreign key would
   * clear it too, but would not record the change in any feed.
   */
  async forgetAuthor(tx: Transaction, userId: string): Promise<void> {
    const commented = await this.#comments.commentedBy(tx, userId);
    for (const [ownerId, todos] of groupBy(commented, (todo) => todo.ownerId)) {
      const revised = await this.#todos.reviseFor(
        tx,
        ownerId,
        todos.map(({ id }) => id),
      );
      await this.#comments.forgetAuthor(tx, userId, revised);
    }
    if (commented.length > 0) await this.forgetAuthor(tx, userId);
  }

  async #lookUp(tx: Transaction, userId: string, id: string): Promise<Comment | undefined> {
    const stored = await this.#comments.find(tx, userId, id);
    if (!stored && (await this.#ids.claim(tx, userId, [id])).length > 0) throw idTaken(id);
    return stored;
  }

  #change(
    userId: string,
    id: string,
    work: (tx: Transaction, comment: Comment, todo: Todo) => Promise<Comment>,
  ): Promise<Comment> {
    return this.#feed.write(userId, async (tx) => {
      const comment = await this.#comments.find(tx, userId, id);
      if (!comment) throw new DomainError('NOT_FOUND', `There is no comment ${id}.`, { id });
      return work(tx, comment, await this.#todos.editable(tx, userId, comment.todoId));
    });
  }
}
