type LaterDays = typeof import('./later-days.ts');

let loaded: LaterDays | undefined;

export async function loadLaterDays(): Promise<LaterDays> {
  loaded = await import('./later-days.ts');
  return loaded;
}

/** Lets a screen draw later days at once, if another screen has loaded their code already. */
export function loadedLaterDays(): LaterDays | undefined {
  return loaded;
}
