/** What one check found. Every finding but `ok` says what to do, and only a `problem` fails the command. */
export interface Finding {
  readonly subject: string;
  readonly level: 'ok' | 'advice' | 'problem';
  readonly text: string;
}

/** Returns the functions that make the findings about one subject. */
export function about(subject: string): Record<Finding['level'], (text: string) => Finding> {
  return {
    ok: (text) => ({ subject, level: 'ok', text }),
    advice: (text) => ({ subject, level: 'advice', text }),
    problem: (text) => ({ subject, level: 'problem', text }),
  };
}
