import { Command, Menu, Plus, Tag } from 'lucide-react';
import { type ReactNode, useDeferredValue, useMemo } from 'react';
import { openPalette } from '../commands/palette.tsx';
import { FilterLinks } from '../filters/filter-links.tsx';
import { openListDialog } from '../lists/list-dialog.tsx';
import { UnreadCount } from '../notifications/bell.tsx';
import { listsInOrder } from '../plan/plan.ts';
import { useWorkspace } from '../rows/workspace.ts';
import { useNow } from '../session/use-now.ts';
import { useMe, usePlan } from '../session/use-session.ts';
import { IconButton } from '../ui/button.tsx';
import { Avatar } from '../ui/marks.tsx';
import { publishHeight } from '../ui/publish-height.ts';
import { busiestTags, countsOf } from './counts.ts';
import { Destination, DestinationGroup } from './destination.tsx';
import { ListLink, OrderedListLinks } from './list-links.tsx';
import { PAGES, type PageName, TABS } from './pages.ts';
import { hrefOf, useRoute } from './route.ts';
import { Screen, ScreenBody } from './screen.tsx';
import './navigation.css';

const MOST_TAGS = 6;
/** These stand above the lists, so that many lists do not push them out of view. */
const MORE_PAGES = ['calendar', 'assigned', 'notifications', 'tags', 'logbook'] as const;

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
      <Destinations top={['search', 'inbox', 'today', 'upcoming', ...MORE_PAGES]} />
    </nav>
  );
}

/** A phone has no room for the sidebar, so this page holds what the tabs do not. */
export function BrowseScreen(): ReactNode {
  return (
    <Screen title="Browse">
      <ScreenBody>
        <nav className="browse" aria-label="Lists and more">
          <Destinations top={MORE_PAGES} />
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
  const tags = busiestTags(counts, MOST_TAGS);
  const { active = [], archived = [] } = Object.groupBy(listsInOrder(plan), (list) =>
    list.archived ? 'archived' : 'active',
  );

  const pageCounts: Partial<Record<PageName, ReactNode>> = {
    inbox: counts.lists.get(null),
    today: counts.today,
    assigned: counts.assigned,
    notifications: <UnreadCount />,
  };
  const pageLink = (page: PageName): ReactNode => {
    const { label, icon: Icon } = PAGES[page];
    const dropList = page === 'inbox' ? null : undefined;
    return (
      <Destination
        key={page}
        href={hrefOf({ page })}
        icon={<Icon />}
        label={label}
        end={pageCounts[page]}
        dropList={dropList}
      />
    );
  };

  return (
    <>
      <div>{top.map(pageLink)}</div>
      <DestinationGroup title="Lists" size={active.length}>
        <OrderedListLinks lists={active} counts={counts} />
        <button type="button" className="destination muted" onClick={() => openListDialog()}>
          <Plus /> New list
        </button>
      </DestinationGroup>
      {archived.length > 0 && (
        <DestinationGroup title="Archived" size={archived.length} startsFolded>
          {archived.map((list) => (
            <ListLink key={list.id} list={list} />
          ))}
        </DestinationGroup>
      )}
      <FilterLinks plan={plan} />
      {tags.length > 0 && (
        <DestinationGroup title="Top tags" size={tags.length}>
          {tags.map(([tag, count]) => (
            <Destination
              key={tag}
              href={hrefOf({ page: 'tag', argument: tag })}
              icon={<Tag />}
              label={tag}
              end={count}
            />
          ))}
        </DestinationGroup>
      )}
      <div className="destinations-last">{(['trash', 'settings'] as const).map(pageLink)}</div>
    </>
  );
}
