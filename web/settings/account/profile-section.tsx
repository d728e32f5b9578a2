import type { ReactNode } from 'react';
import { NameField } from '../../account/account-fields.tsx';
import { changeZone } from '../../account/zone-choice.ts';
import { zoneLabel } from '../../account/zones.ts';
import { clockAt, deviceZone } from '../../dates/calendar.ts';
import { formatTime } from '../../dates/date-words.ts';
import { UpdateMeDocument } from '../../generated/graphql.ts';
import { useNow } from '../../session/use-now.ts';
import { useMe, useSession } from '../../session/use-session.ts';
import { ActionButton } from '../../ui/forms/action-button.tsx';
import { Fault, type Fields, Form } from '../../ui/forms/form.tsx';
import { useAction } from '../../ui/forms/use-action.ts';
import { Group, Item, Items } from '../../ui/items.tsx';
import { pick } from '../../ui/overlays/picker.tsx';
import { showToast } from '../../ui/overlays/toasts.tsx';

export function ProfileSection(): ReactNode {
  const session = useSession();
  const me = useMe();
  const now = useNow();
  const zone = useAction({ VALIDATION_ERROR: 'The server does not know that time zone. Choose a city nearby.' });
  const rename = async (field: Fields): Promise<void> => {
    const { updateMe } = await session.api.request(UpdateMeDocument, { input: { name: field('name') } });
    session.logins.updateUser(updateMe);
    showToast('Saved your name');
  };
  const chooseZone = async (): Promise<void> => {
    const picked = await pickZone(me.timeZone);
    if (picked) await zone.run(() => changeZone(session, picked));
  };
  return (
    <>
      <Form action="Save name" onSubmit={rename}>
        <NameField defaultValue={me.name} hint="The people you share lists with see it." />
      </Form>
      <Group title="Time zone">
        <p className="muted">It decides when Today turns, and on which day a repeating todo comes back.</p>
        <Items label="Time zone">
          <Item title={zoneLabel(me.timeZone)} facts={[`It is ${formatTime(now.time)} there`]}>
            <ActionButton aria-label="Change time zone" isPending={zone.isPending} onPress={chooseZone}>
              Change
            </ActionButton>
          </Item>
        </Items>
        <Fault>{zone.fault}</Fault>
      </Group>
    </>
  );
}

async function pickZone(current: string): Promise<string | undefined> {
  const all = Intl.supportedValuesOf('timeZone').sort((one, other) => zoneLabel(one).localeCompare(zoneLabel(other)));
  const picked = await pick({
    title: 'Time zone',
    searchLabel: 'Search for a large city near you',
    options: [...new Set([current, deviceZone(), 'UTC', ...all])].map((zone) => ({
      value: zone,
      label: zone === deviceZone() ? `${zoneLabel(zone)} (this device)` : zoneLabel(zone),
      detail: <TimeIn zone={zone} />,
      isCurrent: zone === current,
    })),
  });
  return picked?.value;
}

/** Reading a zone's clock is slow, so this is a component, which runs only for the options that are shown. */
function TimeIn({ zone }: { zone: string }): ReactNode {
  return formatTime(clockAt(Date.now(), zone).time);
}
