import { type ReactNode, useState } from 'react';
import { isRefusal } from '../api/api-error.ts';
import { type ImportOptions, ImportTodosDocument, type ReportFragment } from '../generated/graphql.ts';
import { editableLists } from '../plan/plan.ts';
import { QueryStatus, useOnlineQuery } from '../session/online.tsx';
import { usePlan, useSession } from '../session/use-session.ts';
import { useDebounced } from '../state/use-debounced.ts';
import { SelectField } from '../ui/forms/field.tsx';
import { Fault, Form } from '../ui/forms/form.tsx';
import { Callout } from '../ui/page.tsx';
import { FORMAT_NAMES, formatNamed } from './formats.ts';
import { ImportReport } from './import-report.tsx';
import { explainImportFault, missingOption } from './import-words.ts';

interface Props {
  readonly file: File;
  readonly onImported: (report: ReportFragment) => void;
}

/** Shows what importing a file would do, asks what the server needs to know, and then imports it. */
export function ImportPreview({ file, onImported }: Props): ReactNode {
  const { api, sync } = useSession();
  const plan = usePlan();
  const [options, setOptions] = useState<ImportOptions>({ keepSections: true });
  const previewed = useDebounced(options);
  const send = async (given: ImportOptions, signal?: AbortSignal): Promise<ReportFragment> => {
    // The chosen list may still be in the outbox.
    await sync.now();
    return (await api.request(ImportTodosDocument, { file, options: given }, signal)).importTodos;
  };
  const query = useOnlineQuery((signal) => send({ ...previewed, dryRun: true }, signal), JSON.stringify(previewed));
  const run = async (): Promise<void> => {
    onImported(await send(options));
    await sync.now();
  };

  const missing = missingOption(query.error);
  // A question stays once it has been answered, so that the answer can be changed.
  const asks = (option: 'dateOrder' | 'format'): boolean => missing === option || option in options;
  const outcome = (): ReactNode => {
    if (query.isLoading || previewed !== options) return <p className="muted">Reading the file…</p>;
    if (missing === 'dateOrder')
      return <Callout>The dates in this file can be read in two ways. Choose one above.</Callout>;
    if (isRefusal(query.error)) return <Fault>{explainImportFault(query.error)}</Fault>;
    if (query.error || !query.data) return <QueryStatus query={query} />;
    return (
      <ImportReport report={query.data} isDone={false}>
        {query.data.created + query.data.listsCreated > 0 && (
          <Form action="Import" wording={explainImportFault} onSubmit={run}>
            <p className="muted small">An import cannot be undone in one step. Importing a file twice adds nothing.</p>
          </Form>
        )}
      </ImportReport>
    );
  };

  return (
    <>
      <SelectField
        label="Add to"
        hint="Todos for which the file names a list go to a list of that name."
        value={options.listId ?? ''}
        onChange={({ target }) => setOptions({ ...options, listId: target.value || undefined })}
      >
        <option value="">Inbox, or the file’s own lists</option>
        {editableLists(plan).map(({ id, name, members }) => (
          <option key={id} value={id}>
            {members.length > 1 ? `${name} (shared)` : name}
          </option>
        ))}
      </SelectField>
      {asks('format') && (
        <SelectField
          label="Read it as"
          value={options.format ?? ''}
          onChange={({ target }) => setOptions({ ...options, format: formatNamed(target.value) })}
        >
          <option value="">Choose a kind of file</option>
          {Object.entries(FORMAT_NAMES).map(([format, name]) => (
            <option key={format} value={format}>
              {name}
            </option>
          ))}
        </SelectField>
      )}
      {asks('dateOrder') && (
        <SelectField
          label="In this file, 03/04 means"
          value={options.dateOrder ?? ''}
          onChange={({ target }) =>
            setOptions({ ...options, dateOrder: target.value === 'DAY_FIRST' ? 'DAY_FIRST' : 'MONTH_FIRST' })
          }
        >
          <option value="" disabled>
            Choose one
          </option>
          <option value="DAY_FIRST">3 April (day first)</option>
          <option value="MONTH_FIRST">March 4 (month first)</option>
        </SelectField>
      )}
      <div className="stack" aria-live="polite">
        {outcome()}
      </div>
    </>
  );
}
