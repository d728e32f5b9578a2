import { ArrowUp, Calendar, Inbox, Plus, X } from 'lucide-react';
import { type ClipboardEvent, type ReactNode, type SubmitEvent, useRef, useState } from 'react';
import type { Span } from '../../src/core/quick-add/quick-add.ts';
import { MAX_LINE } from '../../src/core/todo-limits.ts';
import { nameOf } from '../actions/naming.ts';
import { addTodos } from '../actions/todo-actions.ts';
import { dueOf } from '../dates/calendar.ts';
import { formatDue } from '../dates/date-words.ts';
import { duePatch } from '../dates/rescheduling.ts';
import { type Languages, useLanguages, withLanguages } from '../languages/load-languages.ts';
import { pickDue } from '../pickers/due-picker.tsx';
import { pickList } from '../pickers/places.tsx';
import { PRIORITY_NAMES, PriorityFlag, pickPriority } from '../pickers/priority.tsx';
import { newTodo } from '../plan/edit.ts';
import { storable } from '../plan/limits.ts';
import { patched } from '../plan/patch.ts';
import { listName, sectionOf, type Todo } from '../plan/plan.ts';
import { useWorkspace } from '../rows/workspace.ts';
import { useNow } from '../session/use-now.ts';
import { useMe, usePlan } from '../session/use-session.ts';
import { useObserved } from '../state/use-observed.ts';
import { Button } from '../ui/button.tsx';
import { TextFault } from '../ui/forms/text-fault.tsx';
import { ListDot } from '../ui/marks.tsx';
import { LineInput } from './line-input.tsx';
import { MarkChips } from './mark-chips.tsx';
import { askAboutLines } from './paste-dialog.tsx';
import { type Fields, faultOf, fieldsOf, pastedLines } from './typed-todo.ts';
import { useLine } from './use-line.ts';
import './add-box.css';

/** The box in which a todo is typed. `defaults` come from the view. The chips override them, and the text overrides both. */
export function AddBox({ defaults }: { defaults: Partial<Todo> }): ReactNode {
  const workspace = useWorkspace();
  const [plan, me, today] = [usePlan(), useMe(), useNow().day];
  const input = useRef<HTMLInputElement>(null);
  const { text, literals, setText, keepAsText } = useLine(defaults.listId ?? null);
  const [wasFocused, setWasFocused] = useState(false);
  const languages = useLanguages(wasFocused || text !== '');
  const [chosen, setChosen] = useState<Partial<Todo>>({});
  const addingTo = useObserved(workspace.addingTo);
  const { listId = null, dueDate } = { ...defaults, ...chosen };
  const section = sectionOf(plan, listId, addingTo);
  const base = { ...defaults, ...chosen, sectionId: section?.id ?? null };

  const read = (parsers: Languages | null): { fields: Fields; spans: readonly Span[] } => {
    const options = { listId, literals, hasDueDate: Boolean(dueDate) };
    // The spans must fit the text in the field, so each character that cannot be stored is replaced by one that can.
    const line =
      text.length <= MAX_LINE && parsers?.readLine(text.toWellFormed().replaceAll('\0', ' '), plan, me, options);
    return line
      ? { fields: fieldsOf(line, base), spans: line.spans }
      : { fields: { ...base, title: storable(text) }, spans: [] };
  };
  const { fields, spans } = read(languages);
  const todo = newTodo(fields);
  const due = dueOf(todo, me.timeZone);
  const fault = faultOf(fields, plan);
  const isTyped = (...names: Span['field'][]): boolean => spans.some(({ field }) => names.includes(field));

  const add = (given: readonly Fields[]): void => {
    const mayBeElsewhere = given.some((each) => each.listId !== defaults.listId || each.dueDate !== defaults.dueDate);
    const todos = addTodos(workspace.session, given, (made) => {
      if (made.length > 1) return `Added ${nameOf(made)}`;
      return mayBeElsewhere ? `Added to ${listName(plan, made[0]?.listId ?? null)}` : undefined;
    });
    for (const { sectionId } of todos) if (sectionId) workspace.setCollapsed(sectionId, false);
    workspace.revealed.set(todos.at(-1)?.id ?? null);
  };
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    if (!todo.title || fault) return;
    input.current?.focus();
    setText('');
    setChosen({});
    const putBack = (): void => setText(text);
    // Someone who types faster than the parser loads gets the same todo. The text is kept if the tab closes meanwhile.
    addEventListener('pagehide', putBack);
    withLanguages((parsers) => {
      removeEventListener('pagehide', putBack);
      const given = read(parsers).fields;
      if (faultOf(given, plan)) putBack();
      else add([given]);
    });
  };
  const paste = async (event: ClipboardEvent<HTMLInputElement>): Promise<void> => {
    const lines = pastedLines(event.clipboardData.getData('text/plain'));
    if (lines.length < 2) return;
    event.preventDefault();
    const { selectionStart, selectionEnd } = event.currentTarget;
    const answer = await askAboutLines({ lines, base, languages: await new Promise(withLanguages) });
    if (answer === 'one') setText(text.slice(0, selectionStart ?? 0) + lines.join(' ') + text.slice(selectionEnd ?? 0));
    else if (answer) add(answer);
  };

  /** The field has the focus before a picker opens, so the picker gives it back there and the user can go on typing. */
  const choose = async (ask: () => Promise<Partial<Todo> | null>): Promise<void> => {
    input.current?.focus();
    const picked = await ask();
    if (picked) setChosen((earlier) => ({ ...earlier, ...picked }));
  };
  const askDue = async (): Promise<Partial<Todo> | null> => {
    const picked = await pickDue(due);
    const { dueDate, dueTime } = picked ? patched(todo, duePatch(todo, picked, me.timeZone)) : todo;
    return picked && { dueDate, dueTime };
  };
  const askPriority = async (): Promise<Partial<Todo> | null> => {
    const priority = await pickPriority(todo.priority);
    return priority ? { priority } : null;
  };
  const askList = async (): Promise<Partial<Todo> | null> => {
    const listId = await pickList(plan, 'Add to', todo.listId);
    return listId === undefined ? null : { listId };
  };

  return (
    <form className="add-box-frame column" onSubmit={submit}>
      <div className="add-box" data-invalid={fault !== null}>
        <div className="add-box-line">
          <label htmlFor="new-todo">
            <Plus />
            <span className="visually-hidden">Add a todo</span>
          </label>
          <LineInput
            ref={input}
            id="new-todo"
            aria-invalid={fault !== null}
            placeholder={section ? `Add a todo to ${section.name}` : 'Add a todo'}
            enterKeyHint="send"
            value={text}
            spans={spans}
            listId={todo.listId}
            onChange={setText}
            onFocus={() => setWasFocused(true)}
            onPaste={paste}
          />
          {section && (
            <Button
              variant="chip"
              className="add-box-section"
              aria-label={`Stop adding to ${section.name}`}
              onPress={() => {
                workspace.addingTo.set(null);
                input.current?.focus();
              }}
            >
              <span className="truncated">{section.name}</span>
              <X />
            </Button>
          )}
        </div>
        <TextFault fault={fault} />
        {text && (
          <div className="add-box-footer">
            <div className="add-box-chips">
              <MarkChips spans={spans} todo={fields} onKeepAsText={keepAsText} />
              {!isTyped('dueDate', 'recurrence') && (
                <Button variant="chip" icon={Calendar} onPress={() => choose(askDue)}>
                  {due ? formatDue(due, today) : 'Date'}
                </Button>
              )}
              {!isTyped('priority') && (
                <Button variant="chip" onPress={() => choose(askPriority)}>
                  <PriorityFlag priority={todo.priority} />
                  {todo.priority === 'NONE' ? 'Priority' : PRIORITY_NAMES[todo.priority]}
                </Button>
              )}
              {!isTyped('listId', 'sectionId') && (
                <Button variant="chip" className="add-box-list" onPress={() => choose(askList)}>
                  {todo.listId ? <ListDot color={plan.lists.get(todo.listId)?.color} /> : <Inbox />}
                  <span className="truncated">{listName(plan, todo.listId)}</span>
                </Button>
              )}
            </div>
            <Button
              type="submit"
              variant="primary"
              className="add-box-send"
              aria-label="Add"
              isDisabled={!todo.title || fault !== null}
              preventFocusOnPress
            >
              <ArrowUp />
            </Button>
          </div>
        )}
      </div>
    </form>
  );
}
