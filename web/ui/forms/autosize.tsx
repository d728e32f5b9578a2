import type { ComponentProps, ReactNode } from 'react';
import './autosize.css';

/** A text area that grows with its text. `className` goes on its frame, from which it inherits its font. */
export function AutosizeText({ className = '', ...field }: ComponentProps<'textarea'> & { value: string }): ReactNode {
  return (
    <div className={`autosize ${className}`} data-text={field.value} data-invalid={field['aria-invalid']}>
      <textarea rows={1} dir="auto" {...field} />
    </div>
  );
}
