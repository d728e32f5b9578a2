import type { Edit } from '../../plan/edit.ts';
import type { Todo } from '../../plan/plan.ts';
import { attachmentOf, type Upload } from '../../plan/upload.ts';

/** The types that the server takes. Like the server, the app knows them by their first bytes. */
const SIGNATURES: Readonly<Record<string, RegExp>> = {
  'image/jpeg': /^\xff\xd8\xff/,
  'image/png': /^\x89PNG\r\n/,
  'image/gif': /^GIF/,
  'image/webp': /^RIFF.{4}WEBP/s,
  'application/pdf': /^[\s\0\xef\xbb\xbf]*%PDF/,
};

export const FILE_TYPES = Object.keys(SIGNATURES);

export function fileTypeOf(bytes: Uint8Array): string | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, 1024));
  return FILE_TYPES.find((type) => SIGNATURES[type]?.test(start));
}

/** The server allows 255 characters. The rest is room for a number and an extension. */
const LONGEST_STEM = 235;

/**
 * Returns a name that the server will store unchanged, and that is not in `taken`. An upload is recognised by its name
 * and size, so a changed name would send the file twice, and a shared name would skip it.
 */
export function uploadName(given: string, taken: readonly string[]): string {
  const clean = given
    .replace(/[\p{Cc}\p{Surrogate}\u202a-\u202e\u2066-\u2069]/gu, '')
    .replaceAll('"', "'")
    .replace(/[/\\]|%(?=22|0a|0d)/gi, '-')
    .trim()
    .replace(/^\.*$/, 'file');
  const extension = /\.\w{1,10}$/.exec(clean)?.[0] ?? '';
  const stem = [...clean.slice(0, clean.length - extension.length)].slice(0, LONGEST_STEM).join('').trim() || 'file';
  let name = stem + extension;
  for (let number = 2; taken.includes(name); number++) name = `${stem} (${number})${extension}`;
  return name;
}

/** Returns the todo's uploads that have neither arrived nor been undone. */
export function waitingUploads(todo: Todo, edits: readonly Edit[]): Upload[] {
  const byName = new Map<string, Upload>();
  for (const edit of edits) {
    if (!('upload' in edit) || edit.todoId !== todo.id) continue;
    if (edit.kind === 'attach') byName.set(edit.upload.filename, edit.upload);
    else byName.delete(edit.upload.filename);
  }
  return [...byName.values()].filter((upload) => !attachmentOf(todo, upload));
}

export function sizeInWords(bytes: number): string {
  const kilobytes = Math.ceil(bytes / 1024);
  if (kilobytes < 1000) return `${kilobytes.toLocaleString()} kB`;
  return `${(kilobytes / 1024).toLocaleString(undefined, { maximumFractionDigits: 1 })} MB`;
}
