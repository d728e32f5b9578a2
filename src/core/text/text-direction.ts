// The blocks of the scripts that run from right to left, and the controls that change the direction.
const TURNS_TEXT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}\p{Bidi_Control}]/u;
const ISOLATE_CONTROLS = /[\u2066-\u2069]/g;

/** Does in a string what `<bdi>` does in markup: a user's text keeps its direction, and reorders nothing around it. */
export function isolated(text: string): string {
  return TURNS_TEXT.test(text) ? `\u2068${text.replace(ISOLATE_CONTROLS, '')}\u2069` : text;
}
