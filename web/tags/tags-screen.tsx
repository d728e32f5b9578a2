import { Ellipsis, Pencil, SearchX, Tag as TagIcon, Tags, Trash2 } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { foldForSearch, searchWords } from '../../src/core/text/folding.ts';
import { canEditIn, type Plan } from '../plan/plan.ts';
import { findTag, type Tag, tagCounts } from '../plan/tags.ts';
import { usePlan, useSession } from '../session/use-session.ts';
import { hrefOf } from '../shell/route.ts';
import { Screen, ScreenBody } from '../shell/screen.tsx';
import { useObserved } from '../state/use-observed.ts';
import { Button, IconButton } from '../ui/button.tsx';
import { counted } from '../ui/counted.ts';
import { Item, Items } from '../ui/items.tsx';
import { Menu, MenuItem } from '../ui/overlays/menu.tsx';
import { EmptyState } from '../ui/page.tsx';
import { openTagDialog, type Purpose } from './tag-dialog.tsx';
import { usesInWords } from './tag-words.ts';
import './tags-screen.css';

/** An account may have thousands of tags, and drawing them all would be slow. */
const PAGE_SIZE = 50;

export function TagsScreen(): ReactNode {
  const plan = usePlan();
  const { store } = useSession();
  const isLoaded = useObserved(store.isLoaded);
  const [filter, setFilter] = useState('');
  const [pages, setPages] = useState(1);
  const all = [...tagCounts(plan).values()];
  const words = searchWords(filter);
  const found = all.filter(({ name }) => words.every((word) => foldForSearch(name).includes(word)));
  // A renamed or deleted tag's row goes with the focus in it. The focus passes to the new name, or else to a neighbour.
  const [heir, setHeir] = useState<{ name: string } | null>(null);
  useEffect(() => {
    if (heir) document.querySelector<HTMLElement>(`.tag-link[data-tag="${CSS.escape(heir.name)}"]`)?.focus();
  }, [heir]);
  const edit = async (index: number, name: string, purpose: Purpose): Promise<void> => {
    const change = await openTagDialog(name, purpose);
    if (!change) return;
    const next = change.to === null ? (found[index + 1] ?? found[index - 1]) : findTag(store.plan.get(), change.to);
    if (next) setHeir({ name: next.name });
  };

  return (
    <Screen title="Tags" subtitle={all.length > 0 && counted(all.length, 'tag')} backTo="#/browse">
      <ScreenBody>
        {all.length === 0 && isLoaded && (
          <EmptyState icon={Tags} title="No tags yet">
            Open a todo and give it a tag, to gather todos from different lists.
          </EmptyState>
        )}
        {all.length > 0 && (
          <input
            className="input"
            type="search"
            aria-label="Filter tags"
            placeholder="Filter tags"
            autoComplete="off"
            autoCapitalize="none"
            value={filter}
            onChange={({ target }) => setFilter(target.value)}
          />
        )}
        {all.length > 0 && found.length === 0 && (
          <EmptyState icon={SearchX} title="No tag matches">
            Try a part of its name.
          </EmptyState>
        )}
        {found.length > 0 && (
          <Items label="Tags">
            {found.slice(0, pages * PAGE_SIZE).map((tag, index) => (
              <TagItem key={tag.name} tag={tag} plan={plan} onEdit={(purpose) => edit(index, tag.name, purpose)} />
            ))}
          </Items>
        )}
        {found.length > pages * PAGE_SIZE && <Button onPress={() => setPages(pages + 1)}>Show more</Button>}
      </ScreenBody>
    </Screen>
  );
}

interface ItemProps {
  readonly tag: Tag;
  readonly plan: Plan;
  readonly onEdit: (purpose: Purpose) => void;
}

function TagItem({ tag: { name, todos }, plan, onEdit }: ItemProps): ReactNode {
  const link = (
    <a className="tag-link" data-tag={name} href={hrefOf({ page: 'tag', argument: name })}>
      {name}
    </a>
  );
  return (
    <Item mark={<TagIcon className="muted" />} title={link} facts={usesInWords(plan, todos)}>
      {todos.some(({ listId }) => canEditIn(plan, listId)) && (
        <Menu trigger={<IconButton icon={Ellipsis} label={`Options for ${name}`} />}>
          <MenuItem icon={Pencil} onAction={() => onEdit('rename')}>
            Rename or merge
          </MenuItem>
          <MenuItem icon={Trash2} isDangerous onAction={() => onEdit('delete')}>
            Delete tag
          </MenuItem>
        </Menu>
      )}
    </Item>
  );
}
