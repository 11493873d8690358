const DAY = 24 * 60 * 60 * 1000;

export const daysLeft = (due: string) => `${Math.ceil((Date.parse(due) - Date.now()) / DAY)} days left`;

export const today = () => `Today is ${new Date().toISOString().slice(0, 10)}.`;
