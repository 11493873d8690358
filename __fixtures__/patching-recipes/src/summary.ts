import { OpenAI } from 'openai';

const client = new OpenAI({ baseURL: process.env.API_URL, apiKey: 'none' });

export async function summarize(content: string): Promise<string> {
  const { choices } = await client.chat.completions.create({ model: 'small', messages: [{ role: 'user', content }] });
  return `Summary: ${choices[0]?.message.content ?? 'none'}`;
}
