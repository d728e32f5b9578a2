import { listsInOrder, type Plan } from '../plan/plan.ts';
import { currentRoute, hrefOf, navigate } from '../shell/route.ts';
import { ListDot } from '../ui/marks.tsx';
import { pick } from '../ui/overlays/picker.tsx';
import { showToast } from '../ui/overlays/toasts.tsx';

/** Opens the activity of the list on the screen. On any other page it first asks for a list. */
export async function openActivity(plan: Plan): Promise<void> {
  const { page, argument } = currentRoute();
  if (plan.lists.size === 0) return showToast('Only lists have activity, and you have none yet.');
  const options = listsInOrder(plan).map(({ id, name, color }) => ({
    value: id,
    label: name,
    icon: <ListDot color={color} />,
  }));
  const listId = page === 'list' ? argument : (await pick({ title: 'Activity in', options }))?.value;
  if (listId) navigate(hrefOf({ page: 'activity', argument: listId }));
}
