import { type ReactNode, useState } from 'react';
import { ExportTodosDocument, type TodoFormat } from '../generated/graphql.ts';
import { listsInOrder } from '../plan/plan.ts';
import type { Session } from '../session/session.ts';
import { usePlan, useSession } from '../session/use-session.ts';
import { SelectField } from '../ui/forms/field.tsx';
import { Form } from '../ui/forms/form.tsx';
import { showToast } from '../ui/overlays/toasts.tsx';
import { EXPORT_HINTS, FORMAT_NAMES, formatNamed } from './formats.ts';

export async function downloadTodos({ api, sync }: Session, format: TodoFormat, listId?: string): Promise<void> {
  // The file should hold the edits that are still in the outbox.
  await sync.now();
  const { url, filename } = (await api.request(ExportTodosDocument, { format, listId })).exportTodos;
  Object.assign(document.createElement('a'), { href: url, download: filename }).click();
  showToast(`Downloading ${filename}`);
}

export function ExportSection(): ReactNode {
  const session = useSession();
  const lists = listsInOrder(usePlan());
  const [format, setFormat] = useState<TodoFormat>('TODOQL');
  return (
    <Form action="Download" onSubmit={(field) => downloadTodos(session, format, field('listId') || undefined)}>
      <p className="muted">Your todos are yours. Take a copy whenever you like.</p>
      <SelectField label="What to export" name="listId">
        <option value="">Everything, shared lists included</option>
        {lists.map(({ id, name }) => (
          <option key={id} value={id}>
            {name}
          </option>
        ))}
      </SelectField>
      <SelectField
        label="Kind of file"
        hint={EXPORT_HINTS[format]}
        value={format}
        onChange={({ target }) => setFormat(formatNamed(target.value) ?? format)}
      >
        {Object.entries(FORMAT_NAMES)
          .filter(([value]) => value in EXPORT_HINTS)
          .map(([value, name]) => (
            <option key={value} value={value}>
              {name}
            </option>
          ))}
      </SelectField>
    </Form>
  );
}
