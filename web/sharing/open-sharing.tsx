export function openSharing(_listId: string): void {}
