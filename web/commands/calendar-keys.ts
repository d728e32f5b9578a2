/** The calendar's own shortcuts. They are here so that the list of shortcuts need not load the calendar. */
export const CALENDAR_KEYS = {
  previous: { label: 'Previous month or week', keys: ['PageUp'] },
  next: { label: 'Next month or week', keys: ['PageDown'] },
  today: { label: 'This month or week', keys: ['Home'] },
  span: { label: 'Switch between month and week', keys: ['w'] },
} as const;
