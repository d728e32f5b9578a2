import { Mail, MonitorSmartphone, Radio } from 'lucide-react';
import { type ReactNode, useId, useState } from 'react';
import { clockAt } from '../../dates/calendar.ts';
import { formatDayInSentence, formatTime } from '../../dates/date-words.ts';
import { useNow } from '../../session/use-now.ts';
import { useMe, useSession } from '../../session/use-session.ts';
import { useObserved } from '../../state/use-observed.ts';
import { Button } from '../../ui/button.tsx';
import { ActionButton } from '../../ui/forms/action-button.tsx';
import { Fault } from '../../ui/forms/form.tsx';
import { useAction } from '../../ui/forms/use-action.ts';
import { showToast } from '../../ui/overlays/toasts.tsx';
import { kindsInWords } from '../kinds.ts';
import { chooseKinds, removeChannel, type TestResult, testChannel } from './channel-actions.tsx';
import { type Channel, explainChannelFault, failureOf, nameOf } from './channel-words.ts';

const ICONS = { MAIL: Mail, WEB_PUSH: MonitorSmartphone, NTFY: Radio };

const TEST_RESULTS: Readonly<Record<TestResult, string>> = {
  sent: 'The test was sent. It should arrive in a moment.',
  failed: 'The test could not be sent.',
  waiting: 'The test is still waiting to be sent. Look here again later.',
  gone: 'That device no longer takes pushes, so it was removed. Turn push on there again.',
};

/** Returns a function that says what a channel is, and when it last sent. */
export function useChannelFacts(): (channel: Channel) => string[] {
  const { email, timeZone } = useMe();
  const ownId = useObserved(useSession().push.record)?.channelId;
  const today = useNow().day;
  return ({ id, type, lastSentAt }) => {
    const sent = lastSentAt && clockAt(Date.parse(lastSentAt), timeZone);
    const day = sent && formatDayInSentence(sent.day, today);
    return [
      { MAIL: email, WEB_PUSH: id === ownId ? 'Push to this device' : 'Push', NTFY: 'ntfy topic' }[type],
      sent ? `Last sent ${day} at ${formatTime(sent.time)}` : 'Nothing sent yet',
    ];
  };
}

interface Props {
  readonly channel: Channel;
  readonly hasMail: boolean;
  readonly onChanged: () => void;
  readonly children?: ReactNode;
}

export function ChannelCard({ channel, hasMail, onChanged, children }: Props): ReactNode {
  const session = useSession();
  const { emailConfirmed } = useMe();
  const factsOf = useChannelFacts();
  const { run, isPending, fault } = useAction(explainChannelFault);
  const [result, setResult] = useState<TestResult | null>(null);
  const nameId = useId();
  const isMail = channel.type === 'MAIL';
  const Icon = ICONS[channel.type];
  const failure = failureOf(channel, hasMail);
  const test = async (): Promise<void> => {
    setResult(null);
    const outcome = await testChannel(session, channel.id);
    setResult(outcome);
    onChanged();
    if (outcome !== 'gone') return;
    showToast(TEST_RESULTS.gone);
    await session.push.repair();
  };

  return (
    <li className="channel" aria-labelledby={nameId}>
      <Icon />
      <div className="channel-body">
        <div>
          <h3 id={nameId}>{nameOf(channel)}</h3>
          {isMail && !hasMail ? (
            <p className="muted small">This server sends no mail. Whoever runs it can set that up.</p>
          ) : (
            <p className="muted small">{factsOf(channel).join(' · ')}</p>
          )}
        </div>
        {(hasMail || !isMail) && (
          <>
            <p className="small">Gets {kindsInWords(channel.kinds)}.</p>
            {isMail && !emailConfirmed && (
              <p className="channel-warning small">
                Your address is not confirmed, so it gets only a few mails a day.{' '}
                <a href="#/settings/email">Confirm it</a>
              </p>
            )}
            {failure && <p className="channel-warning small">Not working. {failure}</p>}
            {children}
            <div className="cluster">
              <Button variant="chip" onPress={() => chooseKinds(session, channel).then(onChanged)}>
                Customise
              </Button>
              <ActionButton variant="chip" isPending={isPending} onPress={() => run(test)}>
                Send a test
              </ActionButton>
              {!isMail && (
                <Button variant="chip" onPress={() => removeChannel(session, channel).then(onChanged)}>
                  Remove
                </Button>
              )}
            </div>
            <p className="channel-result small" role="status">
              {isPending ? 'Sending a test…' : result && TEST_RESULTS[result]}
            </p>
            <Fault>{fault}</Fault>
          </>
        )}
      </div>
    </li>
  );
}
