import { DomainError } from '../../../core/errors.ts';
import { pacer } from '../../../core/pacing/pace.ts';
import { MAX_UPLOAD_BYTES } from '../../../core/upload.ts';
import type { Instant } from '../../../core/values.ts';
import { now } from '../../../core/values.ts';
import type { ItemList, ItemSection } from '../../items/item.ts';
import { sizeOfTexts } from '../../items/item.ts';
import type { DateOrder, Reading } from '../../items/reading.ts';
import { MAX_LISTS } from '../../lists/model/list.ts';
import { MAX_SECTIONS } from '../../lists/model/section.ts';
import type { Format } from '../formats/format-names.ts';

export const MAX_WARNINGS = 100;
const MAX_SECTIONS_IN_FILE = 2 * MAX_LISTS * MAX_SECTIONS;

export interface ImportOptions {
  readonly format?: Format | null;
  readonly listId?: string | null;
  readonly timeZone?: string | null;
  readonly dateOrder?: DateOrder | null;
  readonly keepSections?: boolean | null;
  readonly dryRun?: boolean | null;
}

export interface ImportWarning {
  readonly location: string;
  readonly message: string;
}

export interface ImportCounts {
  readonly created: number;
  readonly skipped: number;
  readonly listsCreated: number;
}

export interface ImportReport extends ImportCounts {
  readonly format: Format;
  readonly warningCount: number;
  readonly warnings: readonly ImportWarning[];
}

/** The limits of an import. The `todoql import` command uses `NO_LIMITS`. */
export interface ImportLimits {
  readonly unpackedBytes: number;
  readonly todos: number;
  /**
   * The most memory that the items may take, as `sizeOf` estimates it. A file of tiny cells or tags takes many times
   * its own size.
   */
  readonly heldBytes: number;
  /** When the import must stop, as a value of `performance.now()`. */
  readonly deadline: number;
}

export const NO_LIMITS: ImportLimits = {
  unpackedBytes: Infinity,
  todos: Infinity,
  heldBytes: Infinity,
  deadline: Infinity,
};
export const BY_API = {
  fileBytes: MAX_UPLOAD_BYTES,
  unpackedBytes: 128 * 2 ** 20,
  todos: 50_000,
  heldBytes: 100_000_000,
} as const;
export const API_LIMITS_MESSAGE =
  'By the API, an import may have 32 MiB, 128 MiB unpacked and 50,000 todos, and take 120 s. The command `todoql import` takes more.';

export function overLimit(): DomainError {
  return new DomainError('LIMIT_EXCEEDED', API_LIMITS_MESSAGE);
}

/** The `Reading` of one import. It collects the readers' warnings, lists and sections, and enforces the limits. */
export class ImportReading implements Reading {
  readonly timeZone: string;
  readonly dateOrder: DateOrder | null | undefined;
  readonly keepSections: boolean;
  readonly now: Instant = now();
  readonly lists: ItemList[] = [];
  readonly sections: { readonly section: ItemSection; readonly list?: ItemList }[] = [];
  readonly warnings: ImportWarning[] = [];
  warningCount = 0;
  readonly #limits: ImportLimits;
  readonly #pace = pacer();
  #sizeOfSections = 0;

  constructor(timeZone: string, { dateOrder, keepSections }: ImportOptions, limits: ImportLimits) {
    this.timeZone = timeZone;
    this.dateOrder = dateOrder;
    this.keepSections = keepSections ?? false;
    this.#limits = limits;
  }

  readonly warn = (location: string, message: string): void => {
    if (++this.warningCount <= MAX_WARNINGS) this.warnings.push({ location, message });
  };

  readonly addList = (list: ItemList): void => {
    // Twice the limit, since most of the file's lists may be ones that the user already has.
    if (this.lists.push(list) > 2 * MAX_LISTS)
      throw new DomainError('LIMIT_EXCEEDED', `A user may have ${MAX_LISTS} lists at most.`);
  };

  readonly addSection = (section: ItemSection, list?: ItemList): void => {
    this.#sizeOfSections += sizeOfTexts([section.uid, section.name]);
    this.assertSize(this.#sizeOfSections);
    if (this.sections.push({ section, list }) > MAX_SECTIONS_IN_FILE)
      throw new DomainError('LIMIT_EXCEEDED', `A file may have ${MAX_SECTIONS_IN_FILE} sections at most.`);
  };

  readonly assertCount = (count: number): void => {
    if (count > this.#limits.todos) throw overLimit();
  };

  readonly assertSize = (bytes: number): void => {
    if (bytes > this.#limits.heldBytes)
      throw new DomainError(
        'LIMIT_EXCEEDED',
        'The file has too much text, or too many cells, tags or comments, for one import. Split it, or use the command `todoql import`.',
      );
  };

  readonly pace = (): Promise<void> | undefined => {
    const pause = this.#pace();
    if (pause && performance.now() > this.#limits.deadline) throw overLimit();
    return pause;
  };
}
