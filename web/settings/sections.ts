import {
  AlarmClock,
  Bell,
  DatabaseBackup,
  Download,
  Fingerprint,
  KeyRound,
  LockKeyhole,
  type LucideIcon,
  Mail,
  MonitorSmartphone,
  RefreshCw,
  ShieldCheck,
  SunMoon,
  Upload,
  UserRound,
  UserRoundX,
  Users,
  Workflow,
} from 'lucide-react';
import type { ComponentType } from 'react';
import { BackupsSection } from '../admin/backups-section.tsx';
import { PeopleSection } from '../admin/people-section.tsx';
import type { Me } from '../api/logins.ts';
import { AutomationSection } from '../automation/automation-section.tsx';
import { DefaultReminderSection } from '../detail/reminder/default-reminder-section.tsx';
import { NotificationsSection } from '../notifications/channels/notifications-section.tsx';
import { ExportSection } from '../transfer/export-section.tsx';
import { ImportSection } from '../transfer/import-section.tsx';
import { EmailSection } from './account/email-section.tsx';
import { LeaveSection } from './account/leave-section.tsx';
import { PasswordSection } from './account/password-section.tsx';
import { ProfileSection } from './account/profile-section.tsx';
import { SsoSection } from './account/sso-section.tsx';
import { AppearanceSection } from './appearance-section.tsx';
import { CalDavSection } from './caldav-section.tsx';
import { InstallSection } from './install-section.tsx';
import { ReviewSection, TokensSection } from './tokens-section.tsx';

export interface Section {
  readonly title: string;
  readonly icon: LucideIcon;
  readonly Body: ComponentType;
  readonly worksOffline?: boolean;
  readonly isForAdmins?: boolean;
}

/** The pages of the settings, by the name in their route. */
export const SECTIONS = {
  profile: { title: 'Name and time zone', icon: UserRound, Body: ProfileSection },
  email: { title: 'E-mail address', icon: Mail, Body: EmailSection },
  password: { title: 'Password', icon: LockKeyhole, Body: PasswordSection },
  sso: { title: 'Single sign-on', icon: Fingerprint, Body: SsoSection },
  notifications: { title: 'Notifications', icon: Bell, Body: NotificationsSection },
  people: { title: 'People', icon: Users, Body: PeopleSection, isForAdmins: true },
  backups: { title: 'Backups', icon: DatabaseBackup, Body: BackupsSection, isForAdmins: true },
  appearance: { title: 'Appearance', icon: SunMoon, Body: AppearanceSection, worksOffline: true },
  reminder: { title: 'Default reminder', icon: AlarmClock, Body: DefaultReminderSection, worksOffline: true },
  install: { title: 'Install the app', icon: MonitorSmartphone, Body: InstallSection, worksOffline: true },
  caldav: { title: 'Connect another app', icon: RefreshCw, Body: CalDavSection },
  tokens: { title: 'API tokens', icon: KeyRound, Body: TokensSection },
  automation: { title: 'Automation', icon: Workflow, Body: AutomationSection },
  import: { title: 'Import', icon: Upload, Body: ImportSection },
  export: { title: 'Export', icon: Download, Body: ExportSection },
  leave: { title: 'Delete account', icon: UserRoundX, Body: LeaveSection },
  review: { title: 'Check your account', icon: ShieldCheck, Body: ReviewSection },
} as const satisfies Record<string, Section>;

export type SectionName = keyof typeof SECTIONS;

export function sectionFor({ role }: Me, name: string): Section | null {
  const section: Section | null = Object.hasOwn(SECTIONS, name) ? SECTIONS[name as SectionName] : null;
  return section?.isForAdmins && role !== 'ADMIN' ? null : section;
}
