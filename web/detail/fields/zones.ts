import { formatTime } from '../../dates/date-words.ts';
import { cityOf } from '../../dates/zone-names.ts';
import type { Todo } from '../../plan/plan.ts';
import type { Option } from '../../ui/overlays/picker.tsx';

/** Returns null for a time that floats. The due time is shown on the user's clocks, so another zone's is added. */
export function pinnedInWords({ dueTime, timeZone }: Todo, ownZone: string): string | null {
  if (!dueTime || !timeZone) return null;
  return `Fixed to ${timeZone === ownZone ? '' : `${formatTime(dueTime)} `}${cityOf(timeZone)} time`;
}

/** Each option keeps the todo's time on the clock, and says whose clock that is. Null lets the time float. */
export function zoneOptions(
  { dueTime, timeZone }: Todo,
  ownZone: string,
): Record<'usual' | 'others', Option<string | null>[]> {
  const time = formatTime(dueTime ?? '00:00');
  const pinned = (zone: string): Option<string> => ({
    value: zone,
    label: `Fixed to ${time} ${cityOf(zone)} time`,
    isCurrent: zone === timeZone,
  });
  return {
    usual: [
      { value: null, label: `${time} wherever you are`, isCurrent: timeZone === null },
      ...[...new Set([ownZone, timeZone ?? ownZone])].map(pinned),
    ],
    others: Intl.supportedValuesOf('timeZone')
      .map((zone) => ({ ...pinned(zone), label: cityOf(zone), detail: zone.split('/')[0] }))
      .sort((one, other) => one.label.localeCompare(other.label)),
  };
}
