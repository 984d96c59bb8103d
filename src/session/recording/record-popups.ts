import { LIMITS } from '../../base/limits.ts';
import type { ProtocolPort } from '../../network/protocol.ts';
import type { Pages } from '../../network/upstream.ts';
import type { EventOf, SessionEvent } from '../session.ts';
import { OTHER_TAB_GAP, POPUP_GAP } from './gaps.ts';

interface Timeline {
  add(event: SessionEvent, number?: number): number;
  addGap(text: string): void;
}

/** The page's own report of a window comes this soon after Chrome's, if the page has a hold of it. */
const REPORT_MS = 250;
/** What a popup stores is there before its message, though the page is told of it later. */
const STORAGE_LEAD_MS = 100;

/** Records what each popup hands back to the page. Returns the function that stops it. */
export function recordPopups(port: ProtocolPort, pages: Pages, timeline: Timeline): () => void {
  const popups = new Map<string, { number: number; event: EventOf<'popup'> }>();
  let unclaimed: ReturnType<typeof setTimeout> | undefined;
  const subscriptions = [
    port.listen(({ method }) => {
      if (method === 'Page.windowOpen')
        unclaimed = setTimeout(() => timeline.addGap(OTHER_TAB_GAP), REPORT_MS);
    }),
    pages.reports.on(({ report, origin }) => {
      if (report.kind === 'popup' && popups.size < LIMITS.popupEffects) {
        clearTimeout(unclaimed);
        const event: EventOf<'popup'> = {
          kind: 'popup',
          at: Date.now(),
          origin,
          url: report.url,
          effects: [],
        };
        popups.set(report.id, { event, number: timeline.add(event) });
        timeline.addGap(POPUP_GAP);
      }
      const popup = report.kind === 'popupEffect' && popups.get(report.id);
      if (!popup || popup.event.effects.length >= LIMITS.popupEffects) return;
      const { effect } = report;
      const at = Date.now() - (effect.type === 'storage' || effect.type === 'cookie' ? STORAGE_LEAD_MS : 0);
      const effects = [...popup.event.effects, { at, effect }].sort(
        (one, other) =>
          Number(one.effect.type === 'close') - Number(other.effect.type === 'close') || one.at - other.at,
      );
      popup.event = { ...popup.event, effects };
      timeline.add(popup.event, popup.number);
    }),
  ];
  return () => {
    clearTimeout(unclaimed);
    for (const stop of subscriptions) stop();
  };
}
