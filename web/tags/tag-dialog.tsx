import { type ReactNode, type SubmitEvent, useState } from 'react';
import { changeTag, mergeTargetOf, reachOf } from '../actions/tag-actions.ts';
import { LIMITS, lengthFault } from '../plan/limits.ts';
import { type TagChange, tagOf } from '../plan/tags.ts';
import { usePlan, useSession } from '../session/use-session.ts';
import { Button } from '../ui/button.tsx';
import { counted } from '../ui/counted.ts';
import { CheckField, TextField } from '../ui/forms/field.tsx';
import { Dialog, DialogButtons } from '../ui/overlays/dialog.tsx';
import { showModal } from '../ui/overlays/modals.tsx';
import { Callout } from '../ui/page.tsx';
import { mergeInWords, reachInWords } from './tag-words.ts';

export type Purpose = 'rename' | 'delete';

/** Returns the change that the user made, if any. */
export function openTagDialog(tag: string, purpose: Purpose): Promise<TagChange | null> {
  return showModal<TagChange>((close) => <TagDialog tag={tag} purpose={purpose} onClose={close} />);
}

interface Props {
  readonly tag: string;
  readonly purpose: Purpose;
  readonly onClose: (change?: TagChange) => void;
}

function TagDialog({ tag, purpose, onClose }: Props): ReactNode {
  const session = useSession();
  const plan = usePlan();
  const [text, setText] = useState(tag);
  const [includesShared, setIncludesShared] = useState(false);
  const isRename = purpose === 'rename';
  const change = { from: tag, to: isRename ? tagOf(text) : null };
  const reach = reachOf(plan, tag);
  const mergesInto = mergeTargetOf(plan, change);
  const fault = lengthFault(change.to ?? '', LIMITS.tag);
  const reachesAny = reach.own.length > 0 || (includesShared && reach.shared.length > 0);
  const canSubmit = reachesAny && !fault && change.to !== '' && change.to !== tag;

  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    if (!canSubmit) return;
    changeTag(session, change, includesShared);
    onClose(change);
  };

  return (
    <Dialog
      title={`${isRename ? 'Rename' : 'Delete'} the tag “${tag}”`}
      placement={isRename ? 'top' : 'bottom'}
      onClose={() => onClose()}
    >
      <form className="stack" onSubmit={submit}>
        {isRename && (
          <TextField
            label="Name"
            hint="Give it another tag’s name to merge the two."
            autoFocus
            autoComplete="off"
            autoCapitalize="none"
            value={text}
            fault={fault}
            onFocus={({ target }) => target.select()}
            onChange={({ target }) => setText(target.value)}
          />
        )}
        <div className="stack" aria-live="polite">
          {mergesInto && <Callout tone="warning">{mergeInWords(tag, mergesInto)}</Callout>}
          <p>
            {!isRename && 'No todo is deleted. '}
            {reachInWords(reach, includesShared)}
          </p>
        </div>
        {reach.shared.length > 0 && (
          <CheckField
            label={`Also change ${counted(reach.shared.length, 'todo')} in other people’s lists, for all their members`}
            checked={includesShared}
            onChange={({ target }) => setIncludesShared(target.checked)}
          />
        )}
        <DialogButtons>
          <Button onPress={() => onClose()}>Cancel</Button>
          <Button type="submit" variant={isRename ? 'primary' : 'danger'} isDisabled={!canSubmit}>
            {isRename ? (mergesInto ? 'Merge' : 'Rename') : 'Delete tag'}
          </Button>
        </DialogButtons>
      </form>
    </Dialog>
  );
}
