import { Check, Copy, Share } from 'lucide-react';
import { type ReactNode, useId, useRef, useState } from 'react';
import { Button, IconButton } from './button.tsx';
import { copyText } from './copy-text.ts';
import './field.css';
import './copy-field.css';

interface Props {
  readonly label: string;
  readonly value: string;
  readonly hint?: ReactNode;
  /** Stands after the button that copies. */
  readonly children?: ReactNode;
}

/** A value that the user takes to another app. */
export function CopyField({ label, value, hint, children }: Props): ReactNode {
  const id = useId();
  const input = useRef<HTMLInputElement>(null);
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
        <input
          ref={input}
          id={id}
          className="input"
          readOnly
          value={value}
          onFocus={(event) => event.target.select()}
        />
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
  const warning =
    ' Its address works only on this computer. For another device, open TodoQL at its network address first.';
  return (
    <CopyField label={label} value={url} hint={isLocal ? hint + warning : hint}>
      {'share' in navigator && <IconButton icon={Share} label="Send the link" onPress={share} />}
    </CopyField>
  );
}
