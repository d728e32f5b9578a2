import { perform } from '../../actions/perform.ts';
import type { Edit } from '../../plan/edit.ts';
import { LIMITS } from '../../plan/limits.ts';
import type { Session } from '../../session/session.ts';
import { Button } from '../../ui/button.tsx';
import { Dialog, DialogButtons } from '../../ui/overlays/dialog.tsx';
import { showModal } from '../../ui/overlays/modals.tsx';
import { fileTypeOf, sizeInWords, uploadName, waitingUploads } from './file-rules.ts';

/** Attaches the files that the server would take, as one step to undo, and tells the user of the others. */
export async function addFiles(session: Session, todoId: string, files: readonly File[]): Promise<void> {
  const contents = await Promise.all(files.map((file, index) => (index < LIMITS.attachments ? read(file) : TOO_MANY)));
  const todo = session.store.plan.get().todos.get(todoId);
  if (!todo) return;
  const waiting = waitingUploads(
    todo,
    session.store.waiting.get().map(({ edit }) => edit),
  );
  const names = [...todo.attachments, ...waiting].map(({ filename }) => filename);
  const earlierIds = todo.attachments.map(({ id }) => id);
  const edits: Edit[] = [];
  const faults = new Set<string>();
  for (const [index, content] of contents.entries()) {
    const filename = uploadName(files[index]?.name ?? '', names);
    if (typeof content === 'string' || names.length >= LIMITS.attachments) {
      faults.add(`“${filename}” ${typeof content === 'string' ? content : TOO_MANY}`);
      continue;
    }
    names.push(filename);
    const file = new File([content], filename, { type: content.type });
    edits.push({ kind: 'attach', todoId, file, upload: { filename, size: file.size, earlierIds } });
  }
  perform(session, edits);
  if (faults.size > 0) showFaults([...faults]);
}

const TOO_MANY = `is one too many. A todo can have ${LIMITS.attachments} files.`;

/** Returns a copy of the file, which may change or go before it is sent, or else says what is wrong with it. */
async function read(file: File): Promise<Blob | string> {
  if (file.size > LIMITS.attachmentBytes) return `is larger than ${sizeInWords(LIMITS.attachmentBytes)}.`;
  const bytes = await file.arrayBuffer().catch(() => null);
  if (!bytes) return 'could not be read.';
  const type = fileTypeOf(new Uint8Array(bytes));
  return type ? new Blob([bytes], { type }) : 'is not a JPEG, PNG, GIF, WebP or PDF file.';
}

function showFaults(faults: readonly string[]): void {
  const title = faults.length === 1 ? 'A file was not added' : `${faults.length} files were not added`;
  void showModal((close) => (
    <Dialog title={title} role="alertdialog" onClose={() => close()}>
      {faults.map((fault) => (
        <p key={fault}>{fault}</p>
      ))}
      <DialogButtons>
        <Button variant="primary" autoFocus onPress={() => close()}>
          OK
        </Button>
      </DialogButtons>
    </Dialog>
  ));
}
