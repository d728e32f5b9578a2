import { ChevronRight, Keyboard, Link2, LogOut, type LucideIcon, MonitorOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { useSsoName } from '../account/sso/sso-button.tsx';
import { logOut } from '../actions/log-out.ts';
import { openShortcutHelp } from '../commands/shortcut-help.tsx';
import { cityOf } from '../dates/zone-names.ts';
import { useMe, useSession } from '../session/use-session.ts';
import { hrefOf } from '../shell/route.ts';
import { currentTheme } from '../shell/theme.ts';
import { Fault } from '../ui/forms/form.tsx';
import { useAction } from '../ui/forms/use-action.ts';
import { confirm } from '../ui/overlays/questions.tsx';
import { THEME_NAMES } from './appearance-section.tsx';
import { SECTIONS, type SectionName } from './sections.ts';

export function SettingsIndex(): ReactNode {
  const session = useSession();
  const me = useMe();
  const provider = useSsoName(session.api);
  const { run, fault } = useAction();
  const logOutEverywhere = async (): Promise<void> => {
    const isSure = await confirm({
      title: 'Log out everywhere?',
      body: 'You are logged out on this device and on all others. Apps that use an API token stay connected.',
      action: 'Log out everywhere',
      isDangerous: true,
    });
    if (isSure) await logOut(session, { everywhere: true });
  };
  const link = (name: SectionName, detail?: string): ReactNode => (
    <Entry {...SECTIONS[name]} detail={detail} to={hrefOf({ page: 'settings', argument: name })} />
  );

  return (
    <>
      <Entries title="Account">
        {link('profile', `${me.name} · ${cityOf(me.timeZone)} time`)}
        {link('email', me.email)}
        {link('password', me.hasPassword ? undefined : 'None is set')}
        {(provider || me.ssoLinked) && link('sso', me.ssoLinked ? 'Linked' : `Log in with ${provider}`)}
        {link('notifications', 'Push, mail and ntfy')}
      </Entries>
      <Entries title="Together">
        {me.role === 'ADMIN' && link('people', 'Invite people, and manage their accounts')}
        {me.role === 'ADMIN' && link('backups', 'See when the latest was made')}
        <Entry icon={Link2} title="Join a list" detail="Paste an invitation that you were sent" to="#/join" />
      </Entries>
      <Entries title="This device">
        {link('appearance', THEME_NAMES[currentTheme()])}
        {link('reminder', 'For todos that have a time')}
        {link('install')}
        <Entry icon={Keyboard} title="Keyboard shortcuts" to={openShortcutHelp} />
      </Entries>
      <Entries title="Your todos elsewhere">
        {link('caldav', 'Apple Reminders, Tasks.org, Thunderbird')}
        {link('automation', 'Calendar links, AI assistants, bots and webhooks')}
        {link('tokens', 'Passwords for apps and scripts')}
        {link('import', 'From Todoist, Google Tasks and more')}
        {link('export')}
      </Entries>
      <Entries title="Leaving">
        <Entry icon={LogOut} title="Log out" to={() => run(() => logOut(session))} />
        <Entry icon={MonitorOff} title="Log out everywhere" to={() => run(logOutEverywhere)} />
        {link('leave')}
      </Entries>
      <Fault>{fault}</Fault>
    </>
  );
}

function Entries({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <section className="settings-entries">
      <h2>{title}</h2>
      <ul>{children}</ul>
    </section>
  );
}

interface EntryProps {
  readonly icon: LucideIcon;
  readonly title: string;
  readonly detail?: string;
  /** A route, or what a tap does. */
  readonly to: string | (() => void);
}

function Entry({ icon: Icon, title, detail, to }: EntryProps): ReactNode {
  const content = (
    <>
      <Icon />
      <span className="settings-entry-text">
        <span>{title}</span>
        {detail && <span className="muted small">{detail}</span>}
      </span>
    </>
  );
  return (
    <li>
      {typeof to === 'string' ? (
        <a className="settings-entry" href={to}>
          {content}
          <ChevronRight />
        </a>
      ) : (
        <button type="button" className="settings-entry" onClick={to}>
          {content}
        </button>
      )}
    </li>
  );
}
