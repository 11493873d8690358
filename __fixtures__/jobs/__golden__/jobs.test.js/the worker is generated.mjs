export const jobs = ["mail"];
export default () => jobs.map(run);
