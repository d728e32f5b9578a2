/** Returns the code in what was typed or pasted, which may be a whole link, a whole mail, or a code with spaces. */
export function codeIn(text: string): string {
  return /\b[\da-f]{32}\b/i.exec(text)?.[0] ?? text.replace(/\s/g, '');
}

/** Setting a password does not say whose it was, so the address travels in the link's fragment, to save typing it. */
export function linkWithEmail(url: string, email: string): string {
  return `${url}?${new URLSearchParams({ email })}`;
}

export function emailInLink(hash: string): string | null {
  return new URLSearchParams(hash.split('?')[1]).get('email');
}
