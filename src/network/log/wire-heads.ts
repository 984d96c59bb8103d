import type { RequestRecord } from './request-record.ts';

const KINDS = ['wireRequestHeaders', 'wireResponse'] as const;
type Kind = (typeof KINDS)[number];
type Unclaimed = { [Key in Kind]: NonNullable<RequestRecord[Key]>[] };

const KEPT_REQUESTS = 500;

/**
 * Gives each hop of a request its headers as they crossed the network. They come from another process than the hops
 * do, earlier or later, and under one id. Only their order says whose they are.
 */
export class WireHeads {
  readonly #unclaimed = new Map<string, Unclaimed>();

  constructor(
    private readonly latestHopOf: (networkId: string) => RequestRecord | undefined,
    private readonly onChanged: (hop: RequestRecord) => void,
  ) {}

  add<Key extends Kind>(networkId: string, kind: Key, head: Unclaimed[Key][number]): void {
    (this.#unclaimedOf(networkId)[kind] as unknown[]).push(head);
    for (const hop of this.handOut(networkId)) this.onChanged(hop);
  }

  /** For a hop that never crossed the network, such as a cached redirect. What it was given is a later hop's. */
  skip(skipped: RequestRecord): void {
    const { networkId = '' } = skipped;
    const hops = skipped.hops.slice(skipped.hops.indexOf(skipped));
    skipped.isOffWire = true;
    for (const kind of KINDS) {
      (this.#unclaimedOf(networkId)[kind] as unknown[]).unshift(
        ...hops.map((hop) => hop[kind]).filter(Boolean),
      );
      for (const hop of hops) hop[kind] = undefined;
    }
    this.handOut(networkId);
  }

  /** Gives the hops that have got something. */
  handOut(networkId: string): RequestRecord[] {
    const unclaimed = this.#unclaimed.get(networkId);
    if (!unclaimed) return [];
    const served = (this.latestHopOf(networkId)?.hops ?? []).filter((hop) => {
      const lacking = KINDS.filter((kind) => !hop.isOffWire && !hop[kind] && unclaimed[kind].length > 0);
      for (const kind of lacking) Object.assign(hop, { [kind]: unclaimed[kind].shift() });
      return lacking.length > 0;
    });
    if (KINDS.every((kind) => unclaimed[kind].length === 0)) this.#unclaimed.delete(networkId);
    return served;
  }

  #unclaimedOf(networkId: string): Unclaimed {
    const unclaimed = this.#unclaimed.get(networkId) ?? { wireRequestHeaders: [], wireResponse: [] };
    const [oldest = ''] = this.#unclaimed.set(networkId, unclaimed).keys();
    if (this.#unclaimed.size > KEPT_REQUESTS) this.#unclaimed.delete(oldest);
    return unclaimed;
  }
}
