import axios from 'axios';

const api = axios.create({ baseURL: process.env.API_URL });

export async function packingList(id: number): Promise<string> {
  const { data } = await api.get<{ items: string[] }>(`/orders/${id}`);
  return data.items.map((item) => `[ ] ${item}`).join('\n');
}
