import type { Session } from '../session/session.ts';
import { navigate } from '../shell/route.ts';
import { counted } from '../ui/counted.ts';
import { confirm } from '../ui/overlays/questions.tsx';

/** Logging out erases the outbox and the drafts, so this asks first if anything has not reached the server. */
export async function logOut(session: Session, { everywhere = false } = {}): Promise<void> {
  const { waiting, notices } = session.store;
  const changes = waiting.get().length + notices.get().filter(({ text }) => text).length;
  const hasDrafts = session.drafts.keys().length > 0;
  const losses = [
    changes > 0 && `${counted(changes, 'change has', 'changes have')} not reached the server.`,
    hasDrafts && 'Something that you typed, such as a new todo or a comment, has not been sent.',
  ].filter(Boolean);
  const question = {
    title: 'Log out and lose changes?',
    body: `${losses.join(' ')} Logging out erases your data from this device, so that would be lost.`,
    action: 'Log out anyway',
    isDangerous: true,
  };
  if (losses.length > 0 && !(await confirm(question))) return;
  await session.logOut({ everywhere });
  navigate('#/', { replace: true });
}
