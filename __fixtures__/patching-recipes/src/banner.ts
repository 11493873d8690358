export const banner = () => `Running in ${process.env.APP_STAGE ?? 'development'}.`;
