import { type AppPage, appUrl } from '../../core/app-pages.ts';

/** A paragraph that leads to the web app. It is left out if mails have no links, so the mail must read well without it. */
export interface Link {
  readonly label: string;
  readonly page: AppPage;
}

/** A mail in plain text only, so that nothing a user has typed can become markup. */
export interface Message {
  readonly subject: string;
  readonly paragraphs: readonly (string | Link)[];
}

/** Without `baseUrl`, the text has no links. */
export function textOf({ paragraphs }: Message, baseUrl: string | undefined): string {
  const texts = paragraphs.flatMap((paragraph) => {
    if (typeof paragraph === 'string') return paragraph;
    return baseUrl ? `${paragraph.label}\n${appUrl(baseUrl, paragraph.page)}` : [];
  });
  return `${texts.join('\n\n')}\n`;
}

export function oneLine(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, ' ');
}
