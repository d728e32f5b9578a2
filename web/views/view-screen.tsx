import {
  CloudDownload,
  Columns3,
  CopyCheck,
  Ellipsis,
  Eye,
  EyeOff,
  History,
  List as ListIcon,
  ListPlus,
  Search,
  SearchX,
  UserPlus,
  Users,
} from 'lucide-react';
import { lazy, type ReactNode, Suspense, startTransition, useDeferredValue, useEffect, useMemo, useState } from 'react';
import { isolated } from '../../src/core/text/text-direction.ts';
import { AddBox } from '../adding/add-box.tsx';
import { formatFullDay } from '../dates/date-words.ts';
import { FilterMenuItems } from '../filters/filter-menu-items.tsx';
import { useFiltering } from '../filters/use-filtering.ts';
import { openActivity } from '../history/open-activity.tsx';
import { ArchivedNote } from '../lists/archived-note.tsx';
import { ListMenuItems } from '../lists/list-menu-items.tsx';
import { canEditIn, type List } from '../plan/plan.ts';
import { RowList } from '../rows/row-list.tsx';
import { SelectionBar } from '../rows/selection-bar.tsx';
import { useWorkspace } from '../rows/workspace.ts';
import { addSection } from '../sections/section-commands.ts';
import { useNow } from '../session/use-now.ts';
import { useIsOffline, useMe, usePlan, useSession } from '../session/use-session.ts';
import { openSharing } from '../sharing/open-sharing.tsx';
import { TABS } from '../shell/pages.ts';
import { hrefOf, navigate } from '../shell/route.ts';
import { Screen } from '../shell/screen.tsx';
import { useObserved } from '../state/use-observed.ts';
import { IconButton } from '../ui/button.tsx';
import { ListDot } from '../ui/marks.tsx';
import { Menu, MenuItem } from '../ui/overlays/menu.tsx';
import { EmptyState } from '../ui/page.tsx';
import { publishHeight } from '../ui/publish-height.ts';
import { listed } from '../ui/words.ts';
import { LogbookFilter } from './logbook-filter.tsx';
import { INBOX } from './logbook-rows.ts';
import { OrderItems } from './order-items.tsx';
import { describeOrder } from './orders.ts';
import { type Fold, isTodoRow } from './rows.ts';
import { useViewChoices } from './view-choices.ts';
import { emptyWordsOf, viewOf } from './views.ts';
import './view-screen.css';

export const loadBoard = () => import('../board/board.tsx');
const Board = lazy(async () => ({ default: (await loadBoard()).Board }));

const bottomBarRef = publishHeight('--bottom-bar-height', '.toasts');

/** A page of todos: a list, a tag, Today, a search and so on. */
export function ViewScreen({ page, argument }: { page: string; argument: string }): ReactNode {
  const workspace = useWorkspace();
  const { session } = workspace;
  const plan = usePlan();
  const now = useNow();
  const { id: userId, timeZone: zone } = useMe();
  const collapsed = useObserved(workspace.collapsed);
  const lingering = useObserved(workspace.lingering);
  const selection = useObserved(workspace.selection);
  const isLoaded = useObserved(session.store.isLoaded);
  const [showsDone, setShowsDone] = useState(false);
  const [showsLater, setShowsLater] = useState(false);
  const [{ order, isBoard }, choose] = useViewChoices(page, argument);
  const [narrowedTo, setNarrowedTo] = useState('');
  const logbookList = narrowedTo === INBOX || plan.lists.has(narrowedTo) ? narrowedTo : '';
  // A search's results may follow a moment after its letters, so that typing never waits for them.
  const deferredArgument = useDeferredValue(argument);
  const shownArgument = page === 'logbook' ? logbookList : deferredArgument;

  const filtering = useFiltering(page === 'filter');
  const inputs = useMemo(
    () => ({ filtering, plan, userId, zone, now, order, isBoard, showsDone, showsLater, collapsed, lingering }),
    [filtering, plan, userId, zone, now, order, isBoard, showsDone, showsLater, collapsed, lingering],
  );
  const view = useMemo(() => viewOf({ page, argument: shownArgument }, inputs), [page, shownArgument, inputs]);
  useEffect(
    () => () => {
      workspace.selection.set(null);
      workspace.cursor.set(null);
      workspace.focusedSection.set(null);
      workspace.addingTo.set(null);
    },
    [workspace],
  );
  if (!view) return <MissingPage page={page} />;

  const list = page === 'list' ? plan.lists.get(argument) : undefined;
  const filter = page === 'filter' ? plan.filters.get(argument) : undefined;
  const empty = emptyWordsOf(view);
  const toggleFold = (fold: Fold): void => (fold === 'done' ? setShowsDone(!showsDone) : setShowsLater(!showsLater));
  const about = page === 'today' ? formatFullDay(now.day) : list ? sharingOf(list) : filter?.query;
  const items = [
    list && (
      // As a transition, the list stays on the screen while the board's code loads.
      <MenuItem
        key="board"
        icon={isBoard ? ListIcon : Columns3}
        onAction={() => startTransition(() => choose({ isBoard: !isBoard }))}
      >
        {isBoard ? 'Show as list' : 'Show as board'}
      </MenuItem>
    ),
    list && canEditIn(plan, list.id) && (
      <MenuItem key="section" icon={ListPlus} onAction={() => addSection(workspace)}>
        Add section
      </MenuItem>
    ),
    view.rows.some(isTodoRow) && (
      <MenuItem key="select" icon={CopyCheck} onAction={() => workspace.selection.set(new Set())}>
        Select todos
      </MenuItem>
    ),
    view.rows.some((row) => row.kind === 'fold' && row.fold === 'done') && (
      <MenuItem key="done" icon={showsDone ? EyeOff : Eye} onAction={() => toggleFold('done')}>
        {showsDone ? 'Hide completed' : 'Show completed'}
      </MenuItem>
    ),
    list && (
      <MenuItem key="activity" icon={History} onAction={() => openActivity(plan)}>
        Activity
      </MenuItem>
    ),
    list && <ListMenuItems key="list" list={list} />,
    filter && <FilterMenuItems key="filter" filter={filter} />,
  ].filter(Boolean);

  return (
    <Screen
      title={view.title}
      // A phone cuts the end of this line, and nothing else on the page tells of the order.
      subtitle={[describeOrder(page, order), about].filter(Boolean).join(' · ')}
      mark={list && <ListDot color={list.color} />}
      backTo={TABS.some((tab) => tab === page) ? undefined : '#/browse'}
      buttons={
        <>
          {list && (
            <IconButton
              icon={list.members.length > 1 ? Users : UserPlus}
              label="Share"
              onPress={() => openSharing(list.id)}
            />
          )}
          <Menu trigger={<IconButton icon={Ellipsis} label="View options" />}>
            {items}
            <OrderItems page={page} order={order} onChange={(chosen) => choose({ order: chosen })} />
          </Menu>
        </>
      }
    >
      {list?.archived && <ArchivedNote list={list} />}
      {page === 'search' && <SearchField text={argument} />}
      {page === 'logbook' && <LogbookFilter only={logbookList} onChange={setNarrowedTo} />}
      <Suspense fallback={<div className="screen-scroller" />}>
        {view.tree?.columns ? (
          <Board view={view} tree={view.tree} inputs={inputs} onToggleFold={toggleFold} />
        ) : (
          <RowList key={logbookList} view={view} inputs={inputs} onToggleFold={toggleFold}>
            {empty && !isLoaded && <Loading />}
            {empty && isLoaded && (
              <EmptyState icon={view.icon} title={empty.title}>
                {empty.advice}
              </EmptyState>
            )}
          </RowList>
        )}
      </Suspense>
      <div ref={bottomBarRef}>
        {selection ? (
          <SelectionBar selection={selection} rows={view.rows} />
        ) : (
          view.defaults && <AddBox defaults={view.defaults} />
        )}
      </div>
    </Screen>
  );
}

function sharingOf({ members, role }: List): string | undefined {
  if (members.length === 1) return undefined;
  const [owner, ...others] = members;
  if (role === 'OWNER') return `Shared with ${listed(others.map(({ name }) => isolated(name)))}`;
  return `${owner?.name}’s list${role === 'VIEWER' ? ', which you can read' : ''}`;
}

function SearchField({ text }: { text: string }): ReactNode {
  const workspace = useWorkspace();
  return (
    <search className="column search-field">
      <Search />
      <input
        id="search"
        className="input"
        type="search"
        aria-label="Search"
        placeholder="Search all todos"
        autoComplete="off"
        // biome-ignore lint/a11y/noAutofocus: the field is the purpose of this page.
        autoFocus
        value={text}
        onChange={({ target }) => navigate(hrefOf({ page: 'search', argument: target.value }), { replace: true })}
        onKeyDown={({ key }) => key === 'ArrowDown' && workspace.moveCursor(1)}
      />
    </search>
  );
}

function Loading(): ReactNode {
  return (
    <EmptyState icon={CloudDownload} title="Getting your todos">
      {useIsOffline() ? 'They appear when the server can be reached.' : 'This happens once on each device.'}
    </EmptyState>
  );
}

export function MissingPage({ page }: { page: string }): ReactNode {
  const isLoaded = useObserved(useSession().store.isLoaded);
  return (
    <Screen title={isLoaded ? 'Not found' : 'Loading'} backTo="#/browse">
      {isLoaded ? (
        <EmptyState
          icon={SearchX}
          title={page === 'list' || page === 'filter' ? `This ${page} is gone` : 'There is no such page'}
        >
          {page === 'list' && 'It was deleted, or is no longer shared with you. '}
          <a href="#/today">Go to Today</a>
        </EmptyState>
      ) : (
        <Loading />
      )}
    </Screen>
  );
}
