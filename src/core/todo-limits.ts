// The limits of a todo that quick add must know. They are here because the app runs quick add too.

export const MAX_TAG = 50;
export const MAX_TAGS = 20;
/** One year, in minutes. */
export const MAX_REMIND_BEFORE = 525_600;
/** A line of quick add has room for the longest title and description, and for its markers. */
export const MAX_LINE = 4000;

/** The priorities that p1 to p4 stand for. */
export const NUMBERED_PRIORITIES = ['HIGH', 'MEDIUM', 'LOW', 'NONE'] as const;
