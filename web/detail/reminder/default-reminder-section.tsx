import { type ReactNode, useState } from 'react';
import { defaultLead, setDefaultLead } from '../../actions/default-reminders.ts';
import type { DefaultLead } from '../../dates/default-reminder.ts';
import { useSession } from '../../session/use-session.ts';
import { CheckField } from '../../ui/forms/field.tsx';
import { leadInWords } from './reminder.ts';

const LEADS: readonly DefaultLead[] = [0, 5, 10, 30, 60, null];

export function DefaultReminderSection(): ReactNode {
  const session = useSession();
  const [lead, setLead] = useState(() => defaultLead(session));
  const choose = (chosen: DefaultLead): void => {
    setDefaultLead(session, chosen);
    setLead(chosen);
  };
  return (
    <>
      <fieldset className="settings-choices">
        <legend className="muted">When you give a todo a time on this device, it reminds you</legend>
        {LEADS.map((each) => (
          <CheckField
            key={each}
            type="radio"
            name="default-reminder"
            label={each === null ? 'Never' : leadInWords(each, true)}
            checked={each === lead}
            onChange={() => choose(each)}
          />
        ))}
      </fieldset>
      <p className="muted small">Todos that have a time already stay as they are. Open one to change its reminder.</p>
    </>
  );
}
