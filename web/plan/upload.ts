import type { Attachment, Todo } from './plan.ts';

/** Identifies an upload. The server chooses a file's id, so the file is recognised by its name and size. */
export interface Upload {
  readonly filename: string;
  readonly size: number;
  /** The files that the todo had before. */
  readonly earlierIds: readonly string[];
}

/** Returns the stored file that an upload became, if the upload has arrived. */
export function attachmentOf(todo: Todo | undefined, upload: Upload): Attachment | undefined {
  return copiesOf(todo, upload)[0];
}

/** Returns a stored file for each time that the upload has arrived. */
export function copiesOf(todo: Todo | undefined, upload: Upload): Attachment[] {
  const added = todo?.attachments.filter(({ id, size }) => size === upload.size && !upload.earlierIds.includes(id));
  return added?.filter(({ filename }) => lettersOf(filename) === lettersOf(upload.filename)) ?? [];
}

/** A browser escapes the quotes and line breaks in a file's name, and the server removes some other characters. */
function lettersOf(filename: string): string {
  return filename.replace(/%22|%0A|%0D|[^\p{L}\p{N}]/gu, '');
}
