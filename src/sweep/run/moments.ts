import { isContent, shapeOf, shapesOf } from '../judge/nodes.ts';
import { isLong, type Moment } from '../observe/observations.ts';
import type { PageObserver } from '../observe/page-observer.ts';
import type { VisibleNode } from '../observe/probe/wire.ts';

type Cause = Pick<Moment, 'isPrompt' | 'answers'>;

const MOST = { moments: 40, picturesAtOnePlace: 3 };

/** Keeps each look of a page, with a picture where it shows something for the first time: a toast will not wait. */
export class Moments {
  readonly all: Moment[] = [];
  readonly #seen: Set<string>;
  readonly #picturesByPlace = new Map<string, number>();

  constructor(
    private readonly observer: PageObserver,
    known: readonly VisibleNode[],
  ) {
    this.#seen = shapesOf(known);
  }

  /** For a change, which may be nothing that a person sees. */
  async add(cause: Cause): Promise<void> {
    if (this.all.length >= MOST.moments) return;
    const moment = await this.#look(cause);
    const fresh = moment.snapshot.nodes.filter(
      (node) => (isContent(node) || node.red) && !this.#seen.has(shapeOf(node)),
    );
    for (const node of fresh) this.#seen.add(shapeOf(node));
    const places = [...new Set(fresh.map(({ place }) => place))];
    const countAt = (place: string): number => this.#picturesByPlace.get(place) ?? 0;
    if (places.every((place) => countAt(place) >= MOST.picturesAtOnePlace)) return;
    for (const place of places) this.#picturesByPlace.set(place, countAt(place) + 1);
    moment.picture ??= await this.observer.picture(moment.snapshot, false);
  }

  /** For a moment that a verdict may be taken from. */
  async addPictured(isLast: boolean): Promise<Moment> {
    const moment = await this.#look({});
    if (!moment.picture || (isLast && isLong(moment.snapshot)))
      moment.picture = (await this.observer.picture(moment.snapshot, isLast)) ?? moment.picture;
    return moment;
  }

  /** The moment before, if the page still looks the same. */
  async #look(cause: Cause): Promise<Moment> {
    const snapshot = await this.observer.snapshot();
    const last = this.all.at(-1);
    const outline = ({ snapshot: { nodes } }: Moment): string =>
      nodes.map((node) => (node.isBusy ? shapeOf(node) : `${node.text} ${node.box}`)).join();
    const moment = { snapshot, ...cause };
    if (last && outline(last) === outline(moment)) return last;
    this.all.push(moment);
    return moment;
  }
}
