/** For a server that has no public name. The domain is reserved, so mail to it reaches nobody. */
const NO_CONTACT = 'mailto:todoql@example.com';

const PRIVATE_ENDING = /\.(localhost|local|localdomain|internal|lan|home|corp|arpa|test|invalid|example)$/;

function isPublicName(name: string): boolean {
  return /^([a-z\d-]+\.)+[a-z][a-z\d-]+$/.test(name) && !PRIVATE_ENDING.test(name);
}

/** The contact that a push service is given. Apple refuses every push whose contact is at localhost or `.local`. */
export function vapidSubject(publicUrl: string | undefined, mailFrom: string | undefined): string {
  const url = publicUrl === undefined ? undefined : new URL(publicUrl);
  if (url?.protocol === 'https:' && isPublicName(url.hostname)) return `https://${url.hostname}`;
  const [, address, domain = ''] = /([\w.+-]+@([\w.-]+))>?$/.exec(mailFrom ?? '') ?? [];
  return isPublicName(domain.toLowerCase()) ? `mailto:${address}` : NO_CONTACT;
}
