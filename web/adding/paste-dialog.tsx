import { type ReactNode, useMemo, useState } from 'react';
import { MAX_LINE } from '../../src/core/todo-limits.ts';
import type { Languages } from '../languages/load-languages.ts';
import { LIMITS } from '../plan/limits.ts';
import type { Todo } from '../plan/plan.ts';
import { useNow } from '../session/use-now.ts';
import { useMe, usePlan } from '../session/use-session.ts';
import { Button } from '../ui/button.tsx';
import { counted } from '../ui/counted.ts';
import { CheckField } from '../ui/forms/field.tsx';
import { Dialog, DialogButtons } from '../ui/overlays/dialog.tsx';
import { showModal } from '../ui/overlays/modals.tsx';
import { marksOf } from './mark-chips.tsx';
import { type Fields, faultOf, fieldsOf } from './typed-todo.ts';

interface Props {
  readonly lines: readonly string[];
  readonly base: Partial<Todo>;
  readonly languages: Languages | null;
}

/** Resolves with the todos to add, with `one` if the lines are to be pasted as one, or with null if the user cancels. */
export function askAboutLines(props: Props): Promise<readonly Fields[] | 'one' | null> {
  return showModal((close) => <PasteDialog {...props} onClose={close} />);
}

function PasteDialog({
  lines,
  base,
  languages,
  onClose,
}: Props & { onClose(answer?: readonly Fields[] | 'one'): void }): ReactNode {
  const [plan, me, today] = [usePlan(), useMe(), useNow().day];
  const [isReading, setIsReading] = useState(true);
  const rows = useMemo(
    () =>
      lines.slice(0, LIMITS.bulk).map((text, key) => {
        const options = { listId: base.listId ?? null, hasDueDate: Boolean(base.dueDate) };
        const line = isReading && text.length <= MAX_LINE ? languages?.readLine(text, plan, me, options) : undefined;
        const todo = line ? fieldsOf(line, base) : { ...base, title: text };
        return { key, todo, fault: faultOf(todo, plan), marks: marksOf(line?.spans ?? [], todo, plan, today) };
      }),
    [lines, base, languages, isReading, plan, me, today],
  );
  const faulty = rows.find(({ fault }) => fault);
  const fault =
    lines.length > LIMITS.bulk
      ? `You can paste ${LIMITS.bulk} lines at once. For more, import a file in Settings.`
      : faulty && `Line ${faulty.key + 1}: ${faulty.fault}`;

  return (
    <Dialog title={`Add ${counted(lines.length, 'todo')}?`} onClose={() => onClose()}>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll this list. */}
      <ul className="pasted-lines" aria-label="Pasted lines" tabIndex={0}>
        {rows.map(({ key, todo, marks }) => (
          <li key={key}>
            <span dir="auto">{todo.title}</span>{' '}
            <span className="small">{marks.map(({ meaning }) => meaning).join(' · ')}</span>
          </li>
        ))}
      </ul>
      {(!isReading || rows.some(({ marks }) => marks.length > 0)) && (
        <CheckField
          label="Read dates, lists and tags"
          checked={isReading}
          onChange={({ target }) => setIsReading(target.checked)}
        />
      )}
      {fault && (
        <p className="fault" role="alert">
          {fault}
        </p>
      )}
      <DialogButtons>
        <Button onPress={() => onClose('one')}>Paste as one</Button>
        <Button
          variant="primary"
          autoFocus
          isDisabled={Boolean(fault)}
          onPress={() => onClose(rows.map(({ todo }) => todo))}
        >
          Add {counted(lines.length, 'todo')}
        </Button>
      </DialogButtons>
    </Dialog>
  );
}
