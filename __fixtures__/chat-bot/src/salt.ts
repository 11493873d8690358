export class SaltClient {
  constructor(private readonly url: string) {}

  /** Runs a function on all servers, and gives each server's answer. */
  async low(fun: string): Promise<Record<string, string | boolean>> {
    const response = await fetch(this.url, { method: 'POST', body: JSON.stringify({ tgt: '*', fun }) });
    return (await response.json()) as Record<string, string | boolean>;
  }
}
