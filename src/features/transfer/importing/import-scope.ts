import type { Transaction } from '../../../platform/database/transaction.ts';
import type { Actor } from '../../accounts/users/actor.ts';
import type { AttachmentService } from '../../attachments/attachment.service.ts';
import type { CommentService } from '../../comments/comment.service.ts';
import type { FeedService } from '../../feed/feed.service.ts';
import type { SavedFilterService } from '../../filters/saved-filter.service.ts';
import type { AppTexts } from '../../items/app-texts.ts';
import type { AccessService } from '../../lists/access.service.ts';
import type { ListService } from '../../lists/list.service.ts';
import type { ListOrderService } from '../../lists/list-order.service.ts';
import type { SectionService } from '../../lists/section.service.ts';
import type { TodoAdoptionService } from '../../todos/todo-adoption.service.ts';
import type { TodoReadingService } from '../../todos/todo-reading.service.ts';
import type { ImportReading } from './import.ts';
import type { ImportKeyRepository } from './import-key.repository.ts';

/** The repositories and services that an import uses. */
export interface ImportStores {
  readonly appTexts: AppTexts;
  readonly keys: ImportKeyRepository;
  readonly todoReading: TodoReadingService;
  readonly todoAdoption: TodoAdoptionService;
  readonly lists: ListService;
  readonly listOrder: ListOrderService;
  readonly sections: SectionService;
  readonly access: AccessService;
  readonly comments: CommentService;
  readonly attachments: AttachmentService;
  readonly feed: FeedService;
  readonly savedFilters: SavedFilterService;
}

/** What the steps of one import share. `tx` has already locked the user's change feed. */
export interface ImportScope {
  readonly stores: ImportStores;
  readonly tx: Transaction;
  readonly userId: string;
  readonly actor: Actor;
  readonly reading: ImportReading;
}
