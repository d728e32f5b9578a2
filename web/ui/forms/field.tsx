import { type ComponentProps, type ReactNode, useId } from 'react';
import './field.css';

interface Labels {
  readonly label: string;
  readonly hint?: ReactNode;
  /** What is wrong with the value. It replaces the hint. */
  readonly fault?: string | null;
}

interface ControlProps {
  readonly id: string;
  readonly className: string;
  readonly 'aria-describedby': string | undefined;
  readonly 'aria-invalid': boolean;
}

function Field({ label, hint, fault, children }: Labels & { children(props: ControlProps): ReactNode }): ReactNode {
  const id = useId();
  const note = fault || hint;
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({
        id,
        className: 'input',
        'aria-describedby': note ? `${id}-note` : undefined,
        'aria-invalid': !!fault,
      })}
      {note && (
        <p id={`${id}-note`} className={fault ? 'fault' : 'muted small'} role={fault ? 'alert' : undefined}>
          {note}
        </p>
      )}
    </div>
  );
}

export function TextField({ label, hint, fault, ...input }: Labels & ComponentProps<'input'>): ReactNode {
  return <Field {...{ label, hint, fault }}>{(control) => <input {...control} {...input} />}</Field>;
}

export function TextAreaField({ label, hint, fault, ...area }: Labels & ComponentProps<'textarea'>): ReactNode {
  return <Field {...{ label, hint, fault }}>{(control) => <textarea {...control} {...area} />}</Field>;
}

export function SelectField({ label, hint, fault, ...select }: Labels & ComponentProps<'select'>): ReactNode {
  return <Field {...{ label, hint, fault }}>{(control) => <select {...control} {...select} />}</Field>;
}

export function CheckField({ label, ...input }: { label: ReactNode } & ComponentProps<'input'>): ReactNode {
  return (
    <label className="check-field">
      <input type="checkbox" {...input} />
      <span>{label}</span>
    </label>
  );
}
