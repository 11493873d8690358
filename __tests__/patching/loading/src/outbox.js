export const outbox = [];
