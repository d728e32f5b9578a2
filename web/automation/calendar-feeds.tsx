import { type ReactNode, useState } from 'react';
import {
  CalendarFeedsDocument,
  CreateCalendarFeedDocument,
  type CreateCalendarFeedMutation,
  DeleteCalendarFeedDocument,
} from '../generated/graphql.ts';
import { QueryStatus, useOnlineQuery } from '../session/online.tsx';
import { usePlan, useSession } from '../session/use-session.ts';
import { Button } from '../ui/button.tsx';
import { CopyField } from '../ui/forms/copy-field.tsx';
import { TextField } from '../ui/forms/field.tsx';
import { showForm } from '../ui/forms/form.tsx';
import { Group, Item, Items } from '../ui/items.tsx';
import { ListChoice, Made, NewButton, SHOWN_ONCE, scopeInWords } from './parts.tsx';

export function CalendarFeeds({ isReview = false }): ReactNode {
  const { api } = useSession();
  const plan = usePlan();
  const [made, setMade] = useState<CreateCalendarFeedMutation['createCalendarFeed'] | null>(null);
  const query = useOnlineQuery(() => api.request(CalendarFeedsDocument), made?.feed.id);
  const feeds = query.data?.calendarFeeds;

  const create = async (): Promise<void> => {
    const reply = await showForm({
      title: 'New calendar link',
      body: (
        <>
          <TextField label="Name" name="name" defaultValue="Todos" autoComplete="off" required />
          <ListChoice label="It shows" />
        </>
      ),
      action: 'Make link',
      onSubmit: (field) =>
        api.request(CreateCalendarFeedDocument, { name: field('name'), listId: field('listId') || null }),
    });
    if (reply) setMade(reply.createCalendarFeed);
  };
  const remove = async ({ id, name }: { id: string; name: string }): Promise<void> => {
    const reply = await showForm({
      title: `Delete “${name}”?`,
      body: <p>Calendars that use this link get nothing new. This cannot be undone.</p>,
      action: 'Delete',
      variant: 'danger',
      onSubmit: () => api.request(DeleteCalendarFeedDocument, { id }),
    });
    if (reply && id === made?.feed.id) setMade(null);
    query.reload();
  };

  if (isReview && feeds?.length === 0) return null;
  return (
    <Group title="Calendar links">
      {!isReview && <p className="muted">Show what is due in Google Calendar, Outlook or Apple Calendar.</p>}
      <QueryStatus query={query} />
      {!!feeds?.length && (
        <Items label="Calendar links">
          {feeds.map((feed) => (
            <Item key={feed.id} title={feed.name} facts={[scopeInWords(plan, feed.listId)]}>
              <Button variant="chip" aria-label={`Delete ${feed.name}`} onPress={() => remove(feed)}>
                Delete
              </Button>
            </Item>
          ))}
        </Items>
      )}
      {made && (
        <Made>
          <CopyField
            label={`Link for ${made.feed.name}`}
            value={made.url}
            isWhole
            hint={`${SHOWN_ONCE} Whoever has it can read these todos.`}
          />
          <p className="small">
            In your calendar, add a calendar “from URL”, or subscribe to one, and paste it. Google and Outlook fetch it
            over the internet, and may take a day to show a change.
          </p>
        </Made>
      )}
      {!isReview && <NewButton onPress={create}>New calendar link</NewButton>}
    </Group>
  );
}
