import { CloudUpload, FileText, Image, Paperclip, Trash2, X } from 'lucide-react';
import { type ChangeEvent, type ReactNode, useRef, useState } from 'react';
import { perform } from '../../actions/perform.ts';
import type { Attachment, Todo } from '../../plan/plan.ts';
import type { Upload } from '../../plan/upload.ts';
import { useIsOffline, useSession } from '../../session/use-session.ts';
import { useObserved } from '../../state/use-observed.ts';
import { IconButton } from '../../ui/button.tsx';
import { confirm } from '../../ui/overlays/questions.tsx';
import { focusPanel } from '../use-panel-focus.ts';
import { addFiles } from './add-files.tsx';
import { FILE_TYPES, sizeInWords, waitingUploads } from './file-rules.ts';
import { useFileLinks } from './use-file-links.ts';
import './files.css';

export function Files({ todo, canEdit }: { todo: Todo; canEdit: boolean }): ReactNode {
  const session = useSession();
  const edits = useObserved(session.store.waiting).map(({ edit }) => edit);
  const uploads = waitingUploads(todo, edits);
  const links = useFileLinks(todo);
  const input = useRef<HTMLInputElement>(null);
  const hasFiles = todo.attachments.length + uploads.length > 0;
  if (!hasFiles && !canEdit) return null;

  const onPicked = ({ target }: ChangeEvent<HTMLInputElement>): void => {
    void addFiles(session, todo.id, [...(target.files ?? [])]);
    // The same file could not be picked again while the input still held it.
    target.value = '';
  };
  return (
    <section className="detail-section" aria-label="Files">
      {hasFiles && (
        <>
          <h3>Files</h3>
          <ul>
            {todo.attachments.map((file) => (
              <StoredFile key={file.id} todoId={todo.id} file={file} url={links.get(file.id)} canEdit={canEdit} />
            ))}
            {uploads.map((upload) => (
              <WaitingFile key={upload.filename} todoId={todo.id} upload={upload} />
            ))}
          </ul>
        </>
      )}
      {canEdit && (
        <>
          <button type="button" className="detail-add" onClick={() => input.current?.click()}>
            <Paperclip />
            <span>Add a picture or PDF</span>
          </button>
          <input ref={input} type="file" hidden multiple accept={FILE_TYPES.join()} onChange={onPicked} />
        </>
      )}
    </section>
  );
}

interface StoredProps {
  readonly todoId: string;
  readonly file: Attachment;
  readonly url: string | undefined;
  readonly canEdit: boolean;
}

function StoredFile({ todoId, file, url, canEdit }: StoredProps): ReactNode {
  const session = useSession();
  const isOffline = useIsOffline();
  const remove = async (): Promise<void> => {
    const body = 'The file is deleted for everyone, and this cannot be undone.';
    if (!(await confirm({ title: `Delete “${file.filename}”?`, body, action: 'Delete', isDangerous: true }))) return;
    perform(session, [{ kind: 'deleteAttachment', todoId, id: file.id }]);
    requestAnimationFrame(focusPanel);
  };
  return (
    <li className="file">
      <a className="file-face" href={url} target="_blank" rel="noopener noreferrer">
        <span className="file-picture">
          {file.contentType.startsWith('image/') ? <Thumbnail url={url} /> : <FileText />}
        </span>
        <FileWords file={file} state={isOffline ? 'opens when you are online' : null} />
      </a>
      {canEdit && <IconButton icon={Trash2} label={`Delete ${file.filename}`} onPress={remove} />}
    </li>
  );
}

/** Keeps the link from which the picture has loaded, since each renewed link would download it again. */
function Thumbnail({ url }: { url: string | undefined }): ReactNode {
  const [loaded, setLoaded] = useState<string>();
  const [failed, setFailed] = useState<string>();
  const src = loaded ?? url;
  if (!src || src === failed) return <Image />;
  return <img src={src} alt="" loading="lazy" onLoad={() => setLoaded(src)} onError={() => setFailed(src)} />;
}

function WaitingFile({ todoId, upload }: { todoId: string; upload: Upload }): ReactNode {
  const session = useSession();
  const isOffline = useIsOffline();
  const cancel = (): void => {
    focusPanel();
    perform(session, [{ kind: 'undoAttach', todoId, upload }]);
  };
  return (
    <li className="file">
      <span className="file-face">
        <span className="file-picture">
          <CloudUpload />
        </span>
        <FileWords file={upload} state={isOffline ? 'waiting to be sent' : 'sending…'} />
      </span>
      <IconButton icon={X} label={`Do not add ${upload.filename}`} onPress={cancel} />
    </li>
  );
}

function FileWords({ file, state }: { file: Attachment | Upload; state: string | null }): ReactNode {
  return (
    <span className="file-words">
      <bdi className="truncated">{file.filename}</bdi>{' '}
      <span className="muted small">{[sizeInWords(file.size), state].filter(Boolean).join(' · ')}</span>
    </span>
  );
}
