import { Ellipsis, ListPlus, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import {
  AddBotDocument,
  BotsDocument,
  type BotsQuery,
  CreateBotDocument,
  type CreateBotMutation,
  DeleteBotDocument,
} from '../generated/graphql.ts';
import { listsInOrder } from '../plan/plan.ts';
import { QueryStatus, useOnlineQuery } from '../session/online.tsx';
import { useDateOf } from '../session/use-date-of.ts';
import { usePlan, useSession } from '../session/use-session.ts';
import { ROLE_NAMES } from '../sharing/roles.ts';
import { IconButton } from '../ui/button.tsx';
import { CopyField } from '../ui/forms/copy-field.tsx';
import { SelectField, TextField } from '../ui/forms/field.tsx';
import { type Fields, showForm } from '../ui/forms/form.tsx';
import { Group, Item, Items } from '../ui/items.tsx';
import { Menu, MenuItem } from '../ui/overlays/menu.tsx';
import { listed } from '../ui/words.ts';
import { AssistantSettings, useHasMcp } from './assistants.tsx';
import { Made, NewButton, SHOWN_ONCE } from './parts.tsx';

type Bot = BotsQuery['bots'][number];

export function Bots({ isReview = false }): ReactNode {
  const { api, sync } = useSession();
  const ownLists = listsInOrder(usePlan()).filter(({ role }) => role === 'OWNER');
  const dateOf = useDateOf();
  const hasMcp = useHasMcp();
  const [made, setMade] = useState<CreateBotMutation['createBot'] | null>(null);
  const query = useOnlineQuery(() => api.request(BotsDocument), made?.bot.id);
  const bots = query.data?.bots;

  const addTo = async (botId: string, field: Fields): Promise<void> => {
    // The list may still be waiting in the outbox.
    await sync.now();
    await api.request(AddBotDocument, {
      botId,
      listId: field('listId'),
      role: field('role') === 'VIEWER' ? 'VIEWER' : 'EDITOR',
    });
  };
  const addToList = async ({ id, name }: Pick<Bot, 'id' | 'name'>): Promise<void> => {
    await showForm({
      title: `Add ${name} to a list`,
      body: (
        <>
          <SelectField label="List" name="listId" hint="To take it out again, open the list’s Share dialog.">
            {ownLists.map((list) => (
              <option key={list.id} value={list.id}>
                {list.name}
              </option>
            ))}
          </SelectField>
          <SelectField label="Role" name="role">
            <option value="EDITOR">{ROLE_NAMES.EDITOR}</option>
            <option value="VIEWER">{ROLE_NAMES.VIEWER}</option>
          </SelectField>
        </>
      ),
      action: 'Add',
      onSubmit: (field) => addTo(id, field),
    });
    query.reload();
  };
  const create = async (): Promise<void> => {
    const reply = await showForm({
      title: 'New bot',
      body: (
        <TextField
          label="Name"
          name="name"
          hint="Members of its lists see this name."
          autoComplete="off"
          required
          autoFocus
        />
      ),
      action: 'Make bot',
      onSubmit: (field) => api.request(CreateBotDocument, { name: field('name') }),
    });
    if (!reply) return;
    setMade(reply.createBot);
    if (ownLists.length > 0) await addToList(reply.createBot.bot);
  };
  const remove = async ({ id, name }: Bot): Promise<void> => {
    const reply = await showForm({
      title: `Delete ${name}?`,
      body: <p>Whatever uses its token stops working at once. What it added stays.</p>,
      action: 'Delete',
      variant: 'danger',
      onSubmit: () => api.request(DeleteBotDocument, { id }),
    });
    if (reply && id === made?.bot.id) setMade(null);
    query.reload();
  };
  const factsOf = ({ lists, lastUsedAt }: Bot): string[] => [
    lists.length > 0 ? `In ${listed(lists.map(({ name }) => name))}` : 'In no list yet',
    lastUsedAt ? `Last used ${dateOf(lastUsedAt)}` : 'Never used',
  ];

  if (isReview && bots?.length === 0) return null;
  return (
    <Group title="Bots">
      {!isReview && (
        <p className="muted">A bot gives a script or an assistant some of the lists that you own, and nothing else.</p>
      )}
      <QueryStatus query={query} />
      {!!bots?.length && (
        <Items label="Bots">
          {bots.map((bot) => (
            <Item key={bot.id} title={bot.name} facts={factsOf(bot)}>
              <Menu trigger={<IconButton icon={Ellipsis} label={`Manage ${bot.name}`} />}>
                {ownLists.length > 0 && (
                  <MenuItem icon={ListPlus} onAction={() => addToList(bot)}>
                    Add to a list
                  </MenuItem>
                )}
                <MenuItem icon={Trash2} isDangerous onAction={() => remove(bot)}>
                  Delete
                </MenuItem>
              </Menu>
            </Item>
          ))}
        </Items>
      )}
      {made && (
        <Made>
          <CopyField label={`Token for ${made.bot.name}`} value={made.secret} isWhole hint={SHOWN_ONCE} />
          {hasMcp && <AssistantSettings token={made.secret} />}
        </Made>
      )}
      {!isReview && <NewButton onPress={create}>New bot</NewButton>}
    </Group>
  );
}
