import { ChevronRight, Ellipsis, FolderInput, Inbox, Trash2, X } from 'lucide-react';
import { Fragment, type ReactNode, useContext } from 'react';
import { OverlayTriggerStateContext } from 'react-aria-components';
import { editList } from '../actions/field-edits.ts';
import { trashTodos } from '../actions/todo-actions.ts';
import { todoCommandsIn } from '../commands/todo-commands.ts';
import { stepOf } from '../dragging/steps.ts';
import { listName, type Todo } from '../plan/plan.ts';
import { ancestorsOf } from '../plan/tree.ts';
import { useWorkspace } from '../rows/workspace.ts';
import { usePlan } from '../session/use-session.ts';
import { hrefOf, hrefOfList, openTodo, useRoute } from '../shell/route.ts';
import { UndoButton } from '../shell/screen.tsx';
import { SyncStatus } from '../shell/sync-status.tsx';
import { IconButton } from '../ui/button.tsx';
import { ListDot } from '../ui/marks.tsx';
import { Menu, MenuItem } from '../ui/overlays/menu.tsx';

export function PanelHeader({ todo, canEdit }: { todo: Todo | undefined; canEdit: boolean }): ReactNode {
  const coversPage = useContext(OverlayTriggerStateContext) !== null;
  return (
    <div className="detail-header">
      {todo && <TodoLocation todo={todo} />}
      {coversPage && <SyncStatus />}
      {coversPage && <UndoButton />}
      {todo && canEdit && (
        <Menu trigger={<IconButton icon={Ellipsis} label="More" />}>
          <TodoMenuItems todo={todo} />
        </Menu>
      )}
      <IconButton icon={X} label="Close the todo" onPress={() => openTodo(null)} />
    </div>
  );
}

function TodoLocation({ todo }: { todo: Todo }): ReactNode {
  const plan = usePlan();
  const route = useRoute();
  return (
    <nav className="detail-location" aria-label="Where this todo is">
      <a href={hrefOfList(todo.listId)}>
        {todo.listId ? <ListDot color={plan.lists.get(todo.listId)?.color} /> : <Inbox />}
        <span className="truncated">{listName(plan, todo.listId)}</span>
      </a>
      {ancestorsOf(plan, todo)
        .toReversed()
        .map(({ id, title }) => (
          <Fragment key={id}>
            <ChevronRight />
            <a
              href={hrefOf({ ...route, todoId: id })}
              onClick={(event) => {
                if (event.ctrlKey || event.metaKey) return;
                // Following the link would add to the history, and Back would no longer close the panel.
                event.preventDefault();
                openTodo(id);
              }}
            >
              <span className="truncated">{title}</span>
            </a>
          </Fragment>
        ))}
    </nav>
  );
}

/** Offers only the steps that the todo can take in the view behind the panel. */
function TodoMenuItems({ todo }: { todo: Todo }): ReactNode {
  const workspace = useWorkspace();
  const { session, shownTodos, tree } = workspace;
  const plan = usePlan();
  const isShown = shownTodos.some(({ id }) => id === todo.id);
  const steps = todoCommandsIn(workspace).filter(
    ({ direction }) => isShown && tree && direction && stepOf(plan, tree, shownTodos, [todo], direction),
  );
  const trash = (): void => {
    trashTodos(session, [todo]);
    openTodo(todo.parentId);
  };
  return (
    <>
      <MenuItem icon={FolderInput} onAction={() => editList(session, [todo])}>
        Move to another list
      </MenuItem>
      {steps.map(({ label, icon, run }) => (
        <MenuItem key={label} icon={icon} onAction={() => run(workspace, [todo])}>
          {label}
        </MenuItem>
      ))}
      <MenuItem icon={Trash2} isDangerous onAction={trash}>
        Delete
      </MenuItem>
    </>
  );
}
