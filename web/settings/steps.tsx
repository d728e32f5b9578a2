import type { ReactNode } from 'react';

/** Short guides, by the device or app that each is for. They are folded, since a reader needs only one. */
export function Steps({ guides }: { guides: Readonly<Record<string, readonly string[]>> }): ReactNode {
  return (
    <div>
      {Object.entries(guides).map(([title, steps]) => (
        <details key={title} className="steps">
          <summary>{title}</summary>
          <ol>
            {steps.map((step) => (
              <li key={step}>{step}</li>
            ))}
          </ol>
        </details>
      ))}
    </div>
  );
}
