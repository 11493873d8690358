export const patcher = new PatchRegistry().addFilePatch('name.json', { target: 'node:os#machine' });
