import { currentRoute, hrefOf, navigate } from '../shell/route.ts';
import { DeviceStorage } from '../state/device-storage.ts';

/** Opens the page on which the user looks for an intruder's tokens. An invitation that was waiting is kept for later. */
export function openReview(userId: string): void {
  const route = currentRoute();
  new DeviceStorage(userId).write('afterReview', route.page === 'join' ? hrefOf(route) : null);
  navigate(hrefOf({ page: 'settings', argument: 'review' }), { replace: true });
}

export function closeReview(userId: string): void {
  const storage = new DeviceStorage(userId);
  navigate(storage.read<string>('afterReview') ?? '#/', { replace: true });
  storage.write('afterReview', null);
}
