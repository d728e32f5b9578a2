import { Check, Copy, Share } from 'lucide-react';
import { type ReactNode, useId, useRef, useState } from 'react';
import { Button, IconButton } from '../button.tsx';
import { Callout } from '../page.tsx';
import { copyText } from './copy-text.ts';
import './field.css';
import './copy-field.css';

interface Props {
  readonly label: string;
  readonly value: string;
  readonly hint?: ReactNode;
  /** Shows all of a long value, which the user may have to type on another device. */
  readonly isWhole?: boolean;
  /** Stands after the button that copies. */
  readonly children?: ReactNode;
}

/** A value that the user takes to another app. */
export function CopyField({ label, value, hint, isWhole, children }: Props): ReactNode {
  const id = useId();
  const input = useRef<HTMLInputElement & HTMLTextAreaElement>(null);
  const Control = isWhole ? 'textarea' : 'input';
  const [attempt, setAttempt] = useState<{ value: string; isCopied: boolean } | null>(null);
  const isCopied = attempt?.value === value ? attempt.isCopied : null;
  const copy = async (): Promise<void> => {
    // Safari copies on plain HTTP only while some text is selected.
    if (!isSecureContext) input.current?.select();
    setAttempt({ value, isCopied: await copyText(value) });
  };
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <div className="copy-field">
        <Control ref={input} id={id} className="input" readOnly value={value} onFocus={() => input.current?.select()} />
        <Button icon={isCopied ? Check : Copy} aria-label={`${isCopied ? 'Copied' : 'Copy'} ${label}`} onPress={copy}>
          {isCopied ? 'Copied' : 'Copy'}
        </Button>
        {children}
      </div>
      {isCopied === false && (
        <p className="fault" role="alert">
          This browser would not copy it. Select the text, and copy it yourself.
        </p>
      )}
      {hint && <p className="muted small">{hint}</p>}
    </div>
  );
}

/** A link to send to someone. Where the device has a share sheet, it offers that too. */
export function LinkField({ label, url, hint }: { label: string; url: string; hint: string }): ReactNode {
  const isLocal = ['localhost', '127.0.0.1', '[::1]'].includes(new URL(url).hostname);
  // Closing the share sheet rejects, and is no fault.
  const share = (): Promise<void> => navigator.share({ url }).catch(() => {});

  return (
    <div className="stack">
      <CopyField label={label} value={url} hint={hint}>
        {'share' in navigator && <IconButton icon={Share} label="Send the link" onPress={share} />}
      </CopyField>
      {isLocal && (
        <Callout tone="warning">
          This link works only on this computer. To invite someone elsewhere, open TodoQL at the address that they use,
          and make a link there.
        </Callout>
      )}
    </div>
  );
}
