import type { ReactNode } from 'react';
import { Assistants } from './assistants.tsx';
import { Bots } from './bots.tsx';
import { CalendarFeeds } from './calendar-feeds.tsx';
import { Webhooks } from './webhooks.tsx';
import './automation.css';

export function AutomationSection(): ReactNode {
  return (
    <>
      <CalendarFeeds />
      <Assistants />
      <Bots />
      <Webhooks />
    </>
  );
}

/** After a password reset, this shows only what exists, so that an intruder's can be removed. */
export function AutomationToReview(): ReactNode {
  return (
    <>
      <CalendarFeeds isReview />
      <Bots isReview />
      <Webhooks isReview />
    </>
  );
}
