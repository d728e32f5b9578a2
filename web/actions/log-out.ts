import type { Session } from '../session/session.ts';
import { navigate } from '../shell/route.ts';
import { confirm } from '../ui/overlays/questions.tsx';

/** Logging out erases the outbox and the drafts, so this asks first if anything has not reached the server. */
export async function logOut(session: Session, { everywhere = false } = {}): Promise<void> {
  const { waiting, notices } = session.store;
  const unsent = waiting.get().length + notices.get().filter(({ text }) => text).length + session.drafts.keys().length;
  const question = {
    title: 'Log out and lose changes?',
    body: `${unsent === 1 ? '1 change has' : `${unsent} changes have`} not reached the server. Logging out erases your data from this device, so ${unsent === 1 ? 'it' : 'they'} would be lost.`,
    action: 'Log out anyway',
    isDangerous: true,
  };
  if (unsent > 0 && !(await confirm(question))) return;
  await session.logOut({ everywhere });
  navigate('#/', { replace: true });
}
