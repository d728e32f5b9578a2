import type { ReactNode } from 'react';
import { CopyField } from '../../ui/forms/copy-field.tsx';
import { topicParts } from './channel-words.ts';

/** Says how to receive a topic. The ntfy app asks for its name and its server apart, and refuses a whole address. */
export function NewTopic({ url }: { url: string }): ReactNode {
  const { name, ownServer } = topicParts(url);
  return (
    <>
      <p className="small">
        Install the ntfy app on your phone, and subscribe there to this topic. Do it now, as it is shown only this once.
      </p>
      <CopyField label="Topic name" value={name} isWhole />
      {ownServer && <CopyField label="Server" value={ownServer} isWhole />}
    </>
  );
}
