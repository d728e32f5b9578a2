import { type DefaultLead, defaultReminder } from '../dates/default-reminder.ts';
import type { Patch } from '../plan/patch.ts';
import type { Todo } from '../plan/plan.ts';
import type { Session } from '../session/session.ts';

const LEAD_KEY = 'default reminder';
const putOffKey = (todoId: string): string => `reminder put off for ${todoId}`;

export function defaultLead({ device }: Session): DefaultLead {
  const stored = device.read<number | 'never'>(LEAD_KEY) ?? 0;
  return stored === 'never' ? null : stored;
}

export function setDefaultLead({ device }: Session, lead: DefaultLead): void {
  device.write(LEAD_KEY, lead ?? 'never');
}

/**
 * Adds the default reminder to a change of due fields. The server cannot tell a reminder that was put off from one that
 * was removed, so the device remembers which were put off.
 */
export function withDefaultReminder(session: Session, todo: Todo, change: Patch): Patch {
  const { device, me } = session;
  const wasPutOff = device.read<boolean>(putOffKey(todo.id)) ?? false;
  const context = { lead: defaultLead(session), zone: me.get().timeZone, now: Date.now(), wasPutOff };
  const { patch, isPutOff } = defaultReminder(todo, change, context);
  if (isPutOff !== wasPutOff) device.write(putOffKey(todo.id), isPutOff || null);
  return { ...change, ...patch };
}

/** Call this when the user chooses a todo's reminder, so that no default follows later. */
export function declineDefaultReminder({ device }: Session, todo: Todo): void {
  device.write(putOffKey(todo.id), null);
}
