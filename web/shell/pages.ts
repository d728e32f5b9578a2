import {
  Bell,
  CalendarDays,
  CalendarRange,
  CircleCheck,
  Inbox,
  type LucideIcon,
  Search,
  Settings,
  Sun,
  Tags,
  Trash2,
  UserRound,
} from 'lucide-react';

export interface Page {
  readonly label: string;
  readonly icon: LucideIcon;
  /** Its shortcut, in the notation of tinykeys. */
  readonly key: string;
}

/** The pages that every user has, by the name in their route. */
export const PAGES = {
  search: { label: 'Search', icon: Search, key: '[Shift]+/' },
  inbox: { label: 'Inbox', icon: Inbox, key: 'g i' },
  today: { label: 'Today', icon: Sun, key: 'g t' },
  upcoming: { label: 'Upcoming', icon: CalendarDays, key: 'g u' },
  calendar: { label: 'Calendar', icon: CalendarRange, key: 'g k' },
  assigned: { label: 'Assigned to me', icon: UserRound, key: 'g y' },
  notifications: { label: 'Notifications', icon: Bell, key: 'g o' },
  tags: { label: 'Tags', icon: Tags, key: 'g a' },
  logbook: { label: 'Logbook', icon: CircleCheck, key: 'g c' },
  trash: { label: 'Trash', icon: Trash2, key: 'g b' },
  settings: { label: 'Settings', icon: Settings, key: 'g s' },
} as const satisfies Record<string, Page>;

/** The pages that have a tab on a phone. The others are reached through Browse. */
export const TABS = ['inbox', 'today', 'upcoming', 'search'] as const;

export type PageName = keyof typeof PAGES;
