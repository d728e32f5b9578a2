import { randomUUID } from 'node:crypto';
import { DomainError } from '../../core/errors.ts';
import type { Upload } from '../../core/upload.ts';
import { now } from '../../core/values.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { FeedService } from '../feed/feed.service.ts';
import type { TodoService } from '../todos/todo.service.ts';
import type { Todo } from '../todos/todo.ts';
import type { AttachmentRepository } from './attachment.repository.ts';
import { type Attachment, describeFile, MAX_ATTACHMENTS_PER_TODO } from './attachment.ts';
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

  ofTodo(todo: Todo): Promise<Attachment[]> {
    return this.#deps.attachments.ofTodo(todo);
  }

  linkTo({ id }: Attachment, baseUrl: string): string {
    return baseUrl + this.#deps.links.pathOf(id);
  }

  async add(ownerId: string, todoId: string, upload: Upload): Promise<Attachment> {
    const { attachments, todos, feed } = this.#deps;
    // Checked before the file is read, to refuse early, and again under the lock, where the answer holds.
    await todos.assertLive(ownerId, todoId);
    await this.#assertRoom({ ownerId, todoId, size: 1 });

    const file = await upload.read();
    const described = await describeFile(file);
    return feed.write(ownerId, async (tx) => {
      const attachment = { id: randomUUID(), ownerId, todoId, createdAt: now(), ...described };
      await todos.revise(tx, ownerId, todoId);
      await this.#assertRoom(attachment, tx);
      await attachments.insert(tx, attachment, file.bytes);
      return attachment;
    });
  }

  delete(ownerId: string, id: string): Promise<Attachment> {
    const { attachments, todos, feed } = this.#deps;
    return feed.write(ownerId, async (tx) => {
      const attachment = await attachments.delete(tx, ownerId, id);
      if (!attachment) throw new DomainError('NOT_FOUND', `There is no attachment ${id}.`, { id });
      await todos.revise(tx, ownerId, attachment.todoId);
      return attachment;
    });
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

  async #assertRoom(wanted: Pick<Attachment, 'ownerId' | 'todoId' | 'size'>, tx?: Transaction): Promise<void> {
    const { attachments, quotaBytes } = this.#deps;
    const { bytes, files } = await attachments.usage(wanted.ownerId, wanted.todoId, tx);
    if (files >= MAX_ATTACHMENTS_PER_TODO) {
      throw new DomainError('LIMIT_EXCEEDED', `A todo may have ${MAX_ATTACHMENTS_PER_TODO} attachments at most.`);
    }
    if (bytes + wanted.size > quotaBytes) {
      const message = `Your files may take ${quotaBytes} bytes in all, and take ${bytes}. Those in the trash count too.`;
      throw new DomainError('LIMIT_EXCEEDED', message);
    }
  }
}
