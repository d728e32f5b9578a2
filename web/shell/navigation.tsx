import { Command, Ellipsis, Menu, Plus, Tag, Users } from 'lucide-react';
import { type ReactNode, useDeferredValue, useMemo } from 'react';
import { openPalette } from '../commands/palette.tsx';
import { openListDialog } from '../lists/list-dialog.tsx';
import { UnreadCount } from '../notifications/bell.tsx';
import { listsByName } from '../plan/plan.ts';
import { tagCounts } from '../plan/tags.ts';
import { useWorkspace } from '../rows/workspace.ts';
import { useNow } from '../session/use-now.ts';
import { useMe, usePlan } from '../session/use-session.ts';
import { useObserved } from '../state/use-observed.ts';
import { IconButton } from '../ui/button.tsx';
import { Avatar, ListDot } from '../ui/marks.tsx';
import { pick } from '../ui/overlays/picker.tsx';
import { publishHeight } from '../ui/publish-height.ts';
import { countsOf } from './counts.ts';
import { PAGES, type PageName, TABS } from './pages.ts';
import { hrefOf, hrefOfList, navigate, useRoute } from './route.ts';
import { Screen, ScreenBody } from './screen.tsx';
import './navigation.css';

const MOST_TAGS = 12;

export function Sidebar(): ReactNode {
  const workspace = useWorkspace();
  const { name } = useMe();
  return (
    <nav className="sidebar" aria-label="Main">
      <div className="sidebar-header">
        <Avatar name={name} isDecoration />
        <strong className="truncated">{name}</strong>
        <IconButton icon={Command} label="Commands and shortcuts" onPress={() => openPalette(workspace)} />
      </div>
      <Destinations top={['search', 'inbox', 'today', 'upcoming', 'assigned', 'notifications']} />
    </nav>
  );
}

/** A phone has no room for the sidebar, so this page holds what the tabs do not. */
export function BrowseScreen(): ReactNode {
  return (
    <Screen title="Browse">
      <ScreenBody>
        <nav className="browse" aria-label="Lists and more">
          <Destinations top={['assigned', 'notifications']} />
        </nav>
      </ScreenBody>
    </Screen>
  );
}

const tabBarRef = publishHeight('--tab-bar-height', '.toasts');

export function TabBar(): ReactNode {
  const { page } = useRoute();
  const current = TABS.find((name) => name === page) ?? 'browse';
  // The header of a page with a back arrow has no room for the bell, so the tab that leads to it has the count.
  const showsBell = page === current || page === 'notifications';
  const tabs = [...TABS.map((name) => ({ name, ...PAGES[name] })), { name: 'browse', label: 'Browse', icon: Menu }];
  return (
    <nav ref={tabBarRef} className="tab-bar" aria-label="Main">
      {tabs.map(({ name, label, icon: Icon }) => (
        <a key={name} href={hrefOf({ page: name })} aria-current={name === current ? 'page' : undefined}>
          <Icon />
          {label}
          {name === 'browse' && !showsBell && <UnreadCount />}
        </a>
      ))}
    </nav>
  );
}

function Destinations({ top }: { top: readonly PageName[] }): ReactNode {
  // Counting reads every todo, so the counts follow a tick and do not delay it.
  const plan = useDeferredValue(usePlan());
  const { id: userId, timeZone } = useMe();
  const today = useNow().day;
  const counts = useMemo(() => countsOf(plan, userId, today, timeZone), [plan, userId, today, timeZone]);
  const tags = [...tagCounts(plan)]
    .map(([name, { openCount }]) => [name, openCount] as const)
    .filter(([, open]) => open > 0);
  const allTags = [...tagCounts(plan).keys()];
  const lists = listsByName(plan);
  const route = useRoute();
  const here = hrefOf({ page: route.page, argument: ['list', 'tag'].includes(route.page) ? route.argument : '' });
  const target = useObserved(useWorkspace().drag)?.target;

  const link = (href: string, icon: ReactNode, label: string, end?: ReactNode, dropList?: string | null): ReactNode => (
    <a
      key={href}
      className="destination"
      href={href}
      draggable={false}
      aria-current={href === here ? 'page' : undefined}
      data-drop-list={dropList === undefined ? undefined : (dropList ?? '')}
      data-over={target?.kind === 'list' && target.listId === dropList}
    >
      {icon}
      <span className="truncated">{label}</span>
      <span className="option-end">{end || null}</span>
    </a>
  );
  const pageCounts: Partial<Record<PageName, ReactNode>> = {
    inbox: counts.lists.get(null),
    today: counts.today,
    assigned: counts.assigned,
    notifications: <UnreadCount />,
  };
  const pageLink = (page: PageName): ReactNode => {
    const { label, icon: Icon } = PAGES[page];
    return link(hrefOf({ page }), <Icon />, label, pageCounts[page], page === 'inbox' ? null : undefined);
  };
  const pickTagPage = async (): Promise<void> => {
    const picked = await pick({
      title: 'Tags',
      options: allTags.map((tag) => ({ value: tag, label: tag, icon: <Tag /> })),
    });
    if (picked) navigate(hrefOf({ page: 'tag', argument: picked.value }));
  };

  return (
    <>
      <div>{top.map(pageLink)}</div>
      <div>
        <h2>Lists</h2>
        {lists.map(({ id, name, color, members }) =>
          link(
            hrefOfList(id),
            <ListDot color={color} />,
            name,
            <>
              {members.length > 1 && <Users role="img" aria-label="shared" />}
              {counts.lists.get(id)}
            </>,
            id,
          ),
        )}
        <button type="button" className="destination muted" onClick={() => openListDialog()}>
          <Plus /> New list
        </button>
      </div>
      {allTags.length > 0 && (
        <div>
          <h2>Tags</h2>
          {tags
            .slice(0, MOST_TAGS)
            .map(([tag, open]) => link(hrefOf({ page: 'tag', argument: tag }), <Tag />, tag, open))}
          {allTags.length > Math.min(tags.length, MOST_TAGS) && (
            <button type="button" className="destination muted" onClick={pickTagPage}>
              <Ellipsis /> All tags
            </button>
          )}
        </div>
      )}
      <div className="destinations-last">{(['completed', 'trash', 'settings'] as const).map(pageLink)}</div>
    </>
  );
}
