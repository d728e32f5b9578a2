import { lazy, type ReactNode, Suspense, useEffect, useState } from 'react';
import { Dialog, Modal, ModalOverlay } from 'react-aria-components';
import { ZoneBanner } from '../account/zone-banner.tsx';
import { loadSeries } from '../actions/date-actions.ts';
import { ShareScreen } from '../adding/share-screen.tsx';
import { useShortcuts } from '../commands/use-shortcuts.ts';
import { loadLaterDays } from '../dates/load-later-days.ts';
import { TodoPanel } from '../detail/todo-panel.tsx';
import { DragArea } from '../dragging/drag-area.tsx';
import { loadLanguages } from '../languages/load-languages.ts';
import { Arrivals } from '../notifications/arrivals.tsx';
import { Workspace, WorkspaceContext } from '../rows/workspace.ts';
import { usePlan, useSession } from '../session/use-session.ts';
import { JoinScreen } from '../sharing/join-screen.tsx';
import { useObserved } from '../state/use-observed.ts';
import { TrashScreen } from '../trash/trash-screen.tsx';
import { dismissModals, Modals } from '../ui/overlays/modals.tsx';
import { dismissToast } from '../ui/overlays/toasts.tsx';
import { loadBoard, ViewScreen } from '../views/view-screen.tsx';
import { ErrorBoundary } from './error-boundary.tsx';
import { BrowseScreen, Sidebar, TabBar } from './navigation.tsx';
import { Notices } from './notices.tsx';
import { hrefOf, navigate, openTodo, type Route, useRoute } from './route.ts';
import { Screen } from './screen.tsx';
import { UpdateBanner } from './updates.tsx';
import { useMedia } from './use-media.ts';
import './shell.css';

// These screens are seldom the first, so they are not in the first download.
const loadSettings = () => import('../settings/settings-screen.tsx');
const SettingsScreen = lazy(async () => ({ default: (await loadSettings()).SettingsScreen }));
const loadNotifications = () => import('../notifications/notifications-screen.tsx');
const NotificationsScreen = lazy(async () => ({ default: (await loadNotifications()).NotificationsScreen }));
const loadActivity = () => import('../history/activity-screen.tsx');
const ActivityScreen = lazy(async () => ({ default: (await loadActivity()).ActivityScreen }));
const loadCalendar = () => import('../calendar/calendar-screen.tsx');
const CalendarScreen = lazy(async () => ({ default: (await loadCalendar()).CalendarScreen }));
const loadTags = () => import('../tags/tags-screen.tsx');
const TagsScreen = lazy(async () => ({ default: (await loadTags()).TagsScreen }));
const loadFilter = () => import('../filters/filter-screen.tsx');
const FilterScreen = lazy(async () => ({ default: (await loadFilter()).FilterScreen }));
const LAZY_TITLES: Readonly<Partial<Record<string, string>>> = {
  settings: 'Settings',
  notifications: 'Notifications',
  activity: 'Activity',
  calendar: 'Calendar',
  tags: 'Tags',
  'edit-filter': 'Filter',
};
const PREFETCH_AFTER_MS = 1000;

/** The app as a user who is logged in sees it: the navigation, the page, and the open todo. */
export function Shell(): ReactNode {
  const session = useSession();
  const [workspace] = useState(() => new Workspace(session));
  const route = useRoute();
  const hasSidebar = useMedia('(min-width: 48rem)');
  useShortcuts(workspace);
  useEffect(() => workspace.watchTicks(), [workspace]);
  useEffect(() => {
    // A dialog belongs to its page, so Back closes it.
    const onHashChange = ({ isTrusted }: Event): unknown => isTrusted && dismissModals();
    addEventListener('hashchange', onHashChange);
    // Plain HTTP has no service worker to store those screens' code, so it is fetched while there is a connection.
    const prefetch = setTimeout(
      () =>
        isSecureContext ||
        Promise.allSettled([
          loadSettings(),
          loadNotifications(),
          loadActivity(),
          loadBoard(),
          loadCalendar(),
          loadLaterDays(),
          loadSeries(),
          loadTags(),
          loadLanguages(),
          loadFilter(),
        ]),
      PREFETCH_AFTER_MS,
    );
    return () => {
      removeEventListener('hashchange', onHashChange);
      clearTimeout(prefetch);
      // A dialog or a toast may name a todo, which the next user must not see.
      dismissModals();
      dismissToast();
    };
  }, []);

  return (
    <WorkspaceContext value={workspace}>
      <div className="shell">
        <Notices />
        <UpdateBanner />
        <ZoneBanner />
        <DragArea>
          <div className="shell-columns">
            {hasSidebar && <Sidebar />}
            {/* Each list and tag starts afresh, at its top. Search and the calendar keep the focus as their arguments change. */}
            <ErrorBoundary
              key={['search', 'calendar'].includes(route.page) ? route.page : `${route.page}/${route.argument}`}
            >
              <Suspense
                fallback={
                  <Screen title={LAZY_TITLES[route.page] ?? 'Loading'} backTo="#/browse">
                    {null}
                  </Screen>
                }
              >
                {pageOf(route, hasSidebar)}
              </Suspense>
            </ErrorBoundary>
            {route.todoId && <PanelFrame todoId={route.todoId} />}
          </div>
        </DragArea>
        {!hasSidebar && <TabBar />}
      </div>
      <Modals />
      <Arrivals />
    </WorkspaceContext>
  );
}

function pageOf({ page, argument }: Route, hasSidebar: boolean): ReactNode {
  switch (page) {
    case 'browse':
      return hasSidebar ? <ViewScreen page="today" argument="" /> : <BrowseScreen />;
    case 'activity':
      return <ActivityScreen listId={argument} />;
    case 'calendar':
      return <CalendarScreen argument={argument} />;
    // The logbook's address was `#/completed`, which bookmarks may still have.
    case 'completed':
      return <ViewScreen page="logbook" argument="" />;
    case 'trash':
      return <TrashScreen />;
    case 'tags':
      return <TagsScreen />;
    case 'edit-filter':
      return <FilterScreen id={argument} />;
    case 'share':
      return <ShareScreen text={argument} />;
    case 'settings':
      return <SettingsScreen section={argument} />;
    case 'notifications':
      return <NotificationsScreen />;
    case 'join':
      return <JoinScreen code={argument} />;
    case 'todo':
      return <TodoLink todoId={argument} />;
    default:
      return <ViewScreen page={page} argument={argument} />;
  }
}

/** A mail or a push links to a todo by its id alone. This opens the todo beside its list, once the replica can say which that is. */
function TodoLink({ todoId }: { todoId: string }): ReactNode {
  const { store, sync, notifications } = useSession();
  const todo = usePlan().todos.get(todoId);
  const isLoaded = useObserved(store.isLoaded);
  // A push may name a todo that the stored replica does not have yet, and its notification may not be loaded either.
  const [hasCaughtUp, setHasCaughtUp] = useState(false);
  useEffect(() => {
    void sync.now().then(() => setHasCaughtUp(true));
    void notifications.refresh().then(() => notifications.markRead((each) => each.todoId === todoId));
  }, [sync, notifications, todoId]);
  useEffect(() => {
    if (!todo && !(isLoaded && hasCaughtUp)) return;
    navigate(hrefOf(todo?.listId ? { page: 'list', argument: todo.listId, todoId } : { page: 'inbox', todoId }), {
      replace: true,
    });
  }, [todo, todoId, isLoaded, hasCaughtUp]);
  return <ViewScreen page="inbox" argument="" />;
}

/** Where there is room the panel stands beside the page. Elsewhere it covers the page, as a dialog. */
function PanelFrame({ todoId }: { todoId: string }): ReactNode {
  const isBeside = useMedia('(min-width: 70rem)');
  const panel = (
    <ErrorBoundary key={todoId}>
      <TodoPanel todoId={todoId} />
    </ErrorBoundary>
  );
  if (isBeside) {
    return (
      <aside className="panel" aria-label="Todo">
        {panel}
      </aside>
    );
  }
  return (
    <ModalOverlay className="panel-scrim" isOpen isDismissable onOpenChange={() => openTodo(null)}>
      <Modal>
        <Dialog className="panel" aria-label="Todo">
          {panel}
        </Dialog>
      </Modal>
    </ModalOverlay>
  );
}
