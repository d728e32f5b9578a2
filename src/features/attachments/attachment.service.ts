import { randomUUID } from 'node:crypto';
import { DomainError } from '../../core/errors.ts';
import { groupBy } from '../../core/pacing/batches.ts';
import type { Upload, UploadedFile } from '../../core/upload.ts';
import type { Instant } from '../../core/values.ts';
import { now } from '../../core/values.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { Actor } from '../accounts/users/actor.ts';
import type { FeedService } from '../feed/feed.service.ts';
import type { Todo } from '../todos/model/todo.ts';
import type { TodoService } from '../todos/todo.service.ts';
import type { AttachmentRepository } from './attachment.repository.ts';
import { type Attachment, describeFile, MAX_ATTACHMENTS_PER_TODO, MAX_FILE_BYTES } from './attachment.ts';
import type { AttachmentLinks } from './attachment-links.ts';

interface Dependencies {
  readonly attachments: AttachmentRepository;
  readonly links: AttachmentLinks;
  readonly todos: TodoService;
  readonly feed: FeedService;
  readonly quotaBytes: number;
}

export interface Download {
  readonly attachment: Attachment;
  readonly secondsLeft: number;
  readonly content: AsyncIterable<Buffer>;
}

export class AttachmentService {
  readonly #deps: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  ofTodo(userId: string, { id }: Pick<Todo, 'id'>): Promise<Attachment[]> {
    return this.#deps.attachments.ofTodo({ userId, id });
  }

  linkTo({ id }: Attachment, baseUrl: string): string {
    return baseUrl + this.#deps.links.pathOf(id);
  }

  async add(actor: Actor, todoId: string, upload: Upload): Promise<Attachment> {
    const { userId } = actor;
    const { attachments, todos, feed } = this.#deps;
    // Checks permission now, to fail before the upload is read. `todos.revise` checks it again below, under the feed
    // lock, where it cannot change.
    const todo = await feed.write(userId, (tx) => todos.editable(tx, userId, todoId));
    await this.#assertRoom({ ownerId: todo.ownerId, todoId, size: 1 });

    const file = await upload.read({
      bytes: MAX_FILE_BYTES,
      message: `A file may have 10 MiB (${MAX_FILE_BYTES} bytes).`,
    });
    const described = await describeFile(file);
    return feed.write(userId, async (tx) => {
      const changes = [{ field: 'filename', from: null, to: described.filename }];
      const { ownerId } = await todos.revise(tx, actor, todoId, { kind: 'ATTACHMENT_ADDED', changes });
      const attachment = { id: randomUUID(), ownerId, todoId, createdAt: now(), ...described };
      await this.#assertRoom(attachment, tx);
      await attachments.insert(tx, attachment, file.bytes);
      return attachment;
    });
  }

  delete(actor: Actor, id: string): Promise<Attachment> {
    const { userId } = actor;
    const { attachments, todos, feed } = this.#deps;
    return feed.write(userId, async (tx) => {
      const attachment = await attachments.find(tx, userId, id);
      if (!attachment) throw new DomainError('NOT_FOUND', `There is no attachment ${id}.`, { id });
      const changes = [{ field: 'filename', from: attachment.filename, to: null }];
      await todos.revise(tx, actor, attachment.todoId, { kind: 'ATTACHMENT_DELETED', changes });
      await attachments.delete(tx, id);
      return attachment;
    });
  }

  /** Attaches a file to a todo that `tx` has just imported. */
  async adopt(tx: Transaction, { id: todoId, ownerId }: Todo, file: UploadedFile, createdAt: Instant): Promise<void> {
    const attachment = { id: randomUUID(), ownerId, todoId, createdAt, ...(await describeFile(file)) };
    await this.#assertRoom(attachment, tx);
    await this.#deps.attachments.insert(tx, attachment, file.bytes);
  }

  /** Gives the files of these todos to the todos' new owner. */
  async follow(tx: Transaction, todos: readonly Todo[]): Promise<void> {
    for (const [ownerId, owned] of groupBy(todos, (todo) => todo.ownerId)) {
      const given = await this.#deps.attachments.giveTo(
        tx,
        ownerId,
        owned.map(({ id }) => id),
      );
      if (given > 0) await this.#assertRoom({ ownerId, todoId: null, size: 0 }, tx);
    }
  }

  async download(id: string, query: URLSearchParams): Promise<Download> {
    const { attachments, links } = this.#deps;
    const secondsLeft = links.secondsLeft(id, query);
    if (secondsLeft === 0)
      throw new DomainError('FORBIDDEN', 'This link has expired or is not genuine. Query `url` again.');
    const attachment = await attachments.findForDownload(id);
    if (!attachment) throw new DomainError('NOT_FOUND', 'This file no longer exists.');
    return { attachment, secondsLeft, content: attachments.content(attachment) };
  }

  async #assertRoom(wanted: { ownerId: string; todoId: string | null; size: number }, tx?: Transaction): Promise<void> {
    const { attachments, quotaBytes } = this.#deps;
    const { bytes, files } = await attachments.usage(wanted.ownerId, wanted.todoId, tx);
    if (files >= MAX_ATTACHMENTS_PER_TODO) {
      throw new DomainError('LIMIT_EXCEEDED', `A todo may have ${MAX_ATTACHMENTS_PER_TODO} attachments at most.`);
    }
    if (bytes + wanted.size > quotaBytes) {
      const message = `A user's files may take ${quotaBytes} bytes in all. Those in the trash count, and a list's count for its owner.`;
      throw new DomainError('LIMIT_EXCEEDED', message);
    }
  }
}
