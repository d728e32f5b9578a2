import { Tag, X } from 'lucide-react';
import type { MouseEvent, ReactNode } from 'react';
import { changeTodos } from '../../actions/todo-actions.ts';
import type { Todo } from '../../plan/plan.ts';
import { useSession } from '../../session/use-session.ts';
import { hrefOf } from '../../shell/route.ts';
import { isRepeatedClick } from '../../ui/repeated-click.ts';
import { focusPanel } from '../use-panel-focus.ts';

export function Tags({ todo, canEdit }: { todo: Todo; canEdit: boolean }): ReactNode {
  const session = useSession();
  const remove = (event: MouseEvent, tag: string): void => {
    if (isRepeatedClick(event)) return;
    focusPanel();
    changeTodos(session, [todo], { removeTags: [tag] });
  };
  return (
    <div className="field-line">
      <Tag />
      <ul className="tag-chips" aria-label="Tags">
        {todo.tags.map((tag) => (
          <li key={tag}>
            <a className="truncated" href={hrefOf({ page: 'tag', argument: tag })}>
              {tag}
            </a>
            {canEdit && (
              <button type="button" aria-label={`Remove the tag ${tag}`} onClick={(event) => remove(event, tag)}>
                <X />
              </button>
            )}
          </li>
        ))}
      </ul>
    </div>
  );
}
