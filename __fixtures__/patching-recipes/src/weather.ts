export async function forecast(city: string): Promise<string> {
  const response = await fetch(`${process.env.API_URL}/weather/${city}`);
  if (!response.ok) return `No forecast for ${city} (${response.status}).`;
  const { sky } = (await response.json()) as { sky: string };
  return `${city}: ${sky}`;
}
